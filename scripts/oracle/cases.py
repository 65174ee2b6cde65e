"""The references of spec/reference: their recursions, and their starts at 100 GeV.

The starts are Beta distributions that resemble those of real jets. Windows and numbers of modes
were chosen by trial, with the checks that remake.py prints.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.stats import beta

WEF = "z^{0}*x1 + (1-z)^{0}*x2"


@dataclass
class Recursion:
    """xhat = a(z, y) x1 + a(y, z) x2 + c(z, y), where y = 1 - z is given apart for its digits."""

    formula: str
    a: Callable
    c: Callable = lambda z, y: 0 * z


@dataclass
class Case:
    recursion: Recursion
    starts: dict  # by flavour, with 0 for the gluon; see twin
    rows: tuple  # the range of x in the file
    window: tuple  # holds all the probability
    modes: int
    tree: str | None = None  # None at leading order
    scheme: str = "jet"
    triple_rule: tuple = (24, 20)  # nodes and span, for Triple.quadrature

    def twin(self, flavour):
        """The flavour in `starts` that has the same distribution."""
        if len(self.starts) == 2:
            return int(flavour != 0)
        return int(np.sign(flavour)) * (2 - abs(flavour) % 2)


def wef(kappa):
    return Recursion(WEF.format(kappa), lambda z, y: z**kappa)


def alike(gluon, quark):
    return {0: gluon, 1: quark}


NODE_PRODUCT = Recursion(
    WEF.format(1) + " + (4*z*(1-z))^0.5", lambda z, y: z, lambda z, y: (4 * z * y) ** 0.5
)
FULL_TREE = Recursion(f"({WEF.format(2)})*exp(2*z*(1-z))", lambda z, y: z**2 * np.exp(2 * z * y))
ENTROPY = Recursion(
    WEF.format(1) + " + z*log(z) + (1-z)*log(1-z)",
    lambda z, y: z,
    lambda z, y: z * np.log(z) + y * np.log1p(-z),
)

TRACKS = alike(beta(9, 6), beta(5, 3.5))
PTDS = alike(beta(4, 28), beta(4, 11))
NODES = alike(beta(6, 8, 0, 8), beta(4, 8, 0, 7))
TREES = alike(beta(5, 20, 0, 1.5), beta(5, 9, 0, 1.5))
CHARGES = {f: beta(a, 16 - a, -2, 4) for f, a in {0: 8, 1: 7.5, -1: 8.5, 2: 9, -2: 7}.items()}

# A recursion that reaches its soft limit as sqrt(z) needs nodes down to z = exp(-38).
SLOW_SOFT_LIMIT = (32, 38)

CASES = {
    "track": Case(wef(1), TRACKS, (0, 1), (-0.1, 1.1), 300),
    "ptd": Case(wef(2), PTDS, (0, 1), (-0.05, 1.05), 900),
    "wef_half": Case(wef(0.5), alike(beta(6, 8, 1, 9), beta(4, 8, 1, 8)), (0, 32), (0, 40), 300),
    "jet_charge": Case(wef(0.5), CHARGES, (-5, 5), (-6, 6), 100),
    "node_product": Case(NODE_PRODUCT, NODES, (0, 16), (-1, 20), 200),
    "full_tree": Case(FULL_TREE, TREES, (0, 1.6), (-0.1, 1.7), 600),
    "entropy": Case(ENTROPY, alike(beta(8, 6, -5, 5), beta(8, 4, -5, 5)), (-10, 0), (-13, 1), 200),
    "nlo/track_msbar": Case(wef(1), TRACKS, (0, 1), (-0.1, 1.1), 80, "ca", "msbar"),
    "nlo/track": Case(wef(1), TRACKS, (0, 1), (-0.1, 1.1), 80, "ca"),
    "nlo/ptd": Case(wef(2), PTDS, (0, 1), (-0.03, 1.03), 500, "ca"),
    "nlo/jet_charge": Case(wef(0.5), CHARGES, (-5, 5), (-6, 6), 50, "ca"),
    "nlo/node_product_ca": Case(
        NODE_PRODUCT, NODES, (0, 16), (-1, 19), 80, "ca", triple_rule=SLOW_SOFT_LIMIT
    ),
    "nlo/node_product_kt": Case(
        NODE_PRODUCT, NODES, (0, 16), (-1, 19), 80, "kt", triple_rule=SLOW_SOFT_LIMIT
    ),
    "nlo/full_tree_antikt": Case(FULL_TREE, TREES, (0, 1.6), (-0.1, 1.7), 200, "antikt"),
}
