"""acads-1a.toml in xslope. Its last line is the factor of safety."""

from shapely import LineString, Polygon
from xslope.search import circular_search


def factor() -> float:
    ground = [(20.0, 25.0), (30.0, 25.0), (50.0, 35.0), (70.0, 35.0)]
    domain = Polygon([*ground, (70.0, 20.0), (20.0, 20.0)])
    soil = {"name": "clay", "gamma": 20.0, "option": "mc", "c": 3.0, "phi": 19.6, "u": "none", "d": 0, "psi": 0}
    slope = {
        "ground_surface": LineString(ground),
        "domain_polygon": domain,
        "polygons": [{"polygon": domain, "mat_id": 0}],
        "materials": [soil],
        "circles": [{"Xo": 35.0, "Yo": 50.0, "Depth": 24.0, "R": 26.0}],
        "piezo_line": [],
        "dloads": [],
        "gamma_water": 9.81,
        "k_seismic": 0.0,
        "tcrack_depth": 0.0,
        "tcrack_water": 0.0,
    }
    return float(circular_search(slope, "bishop", num_slices=40)[0][0]["FS"])


print(factor())
