"""Two assets, three scenarios: the mix with the least superquantile, found exactly by (1.11)."""

import sympy as sp

import symrisk as sr
from derivations.instances import HALF, R, named, x
from derivations.routes import minimisers
from derivations.runner.findings import Findings, claim, derived
from derivations.runner.pages import Page

page = Page("Worked: a two-asset portfolio")

w = sp.Symbol("w", real=True)
SHARE = [w >= 0, w <= 1]
LEVEL = R(3, 5)
ASSETS = named(
    "L",
    sr.Joint({(-4, -1): HALF, (6, -2): R(1, 4), (-2, 4): R(1, 4)}),
    "The losses of two assets: (-4, -1), (6, -2), (-2, 4) with probabilities 1/2, 1/4, 1/4.",
)
LOSS = ASSETS.map(lambda first, second: w * first + (1 - w) * second).assuming(*SHARE)
RISK = sp.Piecewise(((17 - 39 * w) / 8, w < R(1, 11)), ((7 - 3 * w) / 4, w < R(3, 7)), ((1 + 11 * w) / 4, True))


@page.result("Portfolio, step 1", r"\rho(w) = \min_x \{x + \tfrac{5}{2} E[\max\{0, wL_1 + (1-w)L_2 - x\}]\}")
def inner_minimum() -> Findings:
    """For a share w in the first asset, minimising over x gives the superquantile at the level 3/5.

    The convex problem in x is solved for every w in [0, 1], and compared with the sorted scenarios.
    """
    least = sr.regret_objective(LOSS, LEVEL).minimum()
    yield derived(ASSETS, r"\rho(w)", least, RISK, given=SHARE)
    yield claim(ASSETS, least, "==", LOSS.superquantile(LEVEL), given=SHARE)


@page.result("Portfolio, step 2", r"\min_{0 \le w \le 1} \rho(w)")
def outer_minimum() -> Findings:
    """That risk is convex in w, and its minimum is a kink. The mix is safer than either asset.

    The convex problem in w is solved. The objective of (1.11) is then shown to be no lower at any pair (w, x).
    """
    risk = sr.ConvexFunction(LOSS.superquantile(LEVEL), w, (0, 1))
    best, also_best = minimisers(risk)
    yield derived(ASSETS, "w^*", best, R(3, 7))
    yield claim(ASSETS, also_best, "==", best)
    yield derived(ASSETS, r"\rho(w^*)", risk.minimum(), R(10, 7))
    yield claim(ASSETS, x + LOSS.excess(x) / (1 - LEVEL), ">=", risk.minimum(), given=SHARE)
    for asset in (0, 1):
        yield claim(ASSETS, risk.minimum(), "<", ASSETS.marginal(asset).superquantile(LEVEL))
