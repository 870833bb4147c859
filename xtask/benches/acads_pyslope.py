"""acads-1a.toml in pyslope, with the surfaces given as an argument. Prints the factor of safety."""

import sys

from pyslope import Material, Slope


def factor(surfaces: int) -> float:
    slope = Slope(height=10, angle=None, length=20)
    slope.set_materials(Material(unit_weight=20, friction_angle=19.6, cohesion=3, depth_to_bottom=15))
    slope.update_analysis_options(slices=40, iterations=surfaces)
    slope.analyse_slope()
    return float(slope.get_min_FOS())


print(factor(int(sys.argv[1])))
