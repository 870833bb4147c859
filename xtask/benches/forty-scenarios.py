"""forty-scenarios.toml in NumPy. Prints the seconds taken and the 95th percentile of the PLL.

With the argument `four`, only four inputs are uncertain.
"""

import sys
import time

import numpy as np
from scipy.special import ndtri

N = 1_000_000
FOUR = sys.argv[1:] == ["four"]
start = time.perf_counter()
rng = np.random.default_rng(1)
strata = []


def draw() -> np.ndarray:
    strata.append(rng.permutation(N))
    return (strata[-1] + rng.random(N)) / N


def uniform(low: float, high: float) -> np.ndarray:
    return low + (high - low) * draw()


def triangular(low: float, mode: float, high: float) -> np.ndarray:
    u = draw()
    rising = low + np.sqrt(u * (high - low) * (mode - low))
    falling = high - np.sqrt((1 - u) * (high - low) * (high - mode))
    return np.where(u <= (mode - low) / (high - low), rising, falling)


frequency = 2.09e-3 * np.exp(np.log(3) / ndtri(0.95) * ndtri(draw())) / uniform(20, 42)
distress = triangular(0.7, 0.85, 0.95)
evacuates = {"day": 0.8, "night": 0.5} if FOUR else {"day": uniform(0.7, 0.9), "night": uniform(0.3, 0.7)}
far = uniform(0.02, 0.08)
collapses = 0.25 if FOUR else triangular(0.1, 0.25, 0.29)
travel = [(far, 0.75, 0.25), (0.55, collapses, 0.7), (0.45 - far, 0.0, 0.0)]

# Scenarios in which nobody dies add nothing, and are passed over.
by_deaths, risk = {}, {"ground": 0.0, "upper": 0.0}
for when, presence in (("day", 0.25), ("night", 1.0)):
    for stays in (distress * (1 - evacuates[when]), 1 - distress):
        reached = frequency * 0.5 * stays
        for chance, collapse, enters in travel[:2]:
            path = reached * chance
            for damage, deaths, ground, upper in ((collapse, 162, 1.0, 1.0), (enters, 16.2, 0.6, 0.0)):
                f = path * damage
                by_deaths[deaths * presence] = by_deaths.get(deaths * presence, 0.0) + f
                risk["ground"] = risk["ground"] + f * (presence * ground)
                if upper:
                    risk["upper"] = risk["upper"] + f * presence

pll = sum(n * f for n, f in by_deaths.items())
band, reaching, worst = [], 0.0, 0.0
for n in sorted(by_deaths, reverse=True):
    reaching = reaching + by_deaths[n]
    band.append((reaching.mean(), np.percentile(reaching, [5, 50, 95])))
    worst = np.maximum(worst, reaching * n)
exceedance = [(worst > 1e-3).mean(), (worst > 1e-5).mean(), *((r > 1e-4).mean() for r in risk.values())]

around = [100 * (p + side * np.sqrt(p * (1 - p) / N)) for p in (0.05, 0.5, 0.95) for side in (-1, 0, 1)]
summaries = [(x.mean(), x.std(ddof=1), np.percentile(x, around)) for x in (pll, frequency, *risk.values())]
rank = np.empty(N)
rank[np.argsort(pll)] = np.arange(N)
correlations = [np.corrcoef(stratum, rank)[0, 1] for stratum in strata]
print(time.perf_counter() - start, summaries[0][2][7])
