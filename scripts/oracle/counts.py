"""Eq. (1.3) for an observable that takes whole values, with no grid. Needs only Python.

The recursion is merge(hard, soft) where the softer share is above `cut`, and the harder branch's
value below it. A state maps each flavour (0 for the gluon) to a dict from value to probability.
"""

from collections import defaultdict
from math import log

CF, CA, TF = 4 / 3, 3.0, 0.5
TAU = 0.1091508775  # from 100 GeV to 4 TeV, with the paper's coupling
NEGLIGIBLE = 1e-13  # a probability that is dropped, so that the values stay few


# The integrals of the splitting functions over the softer share s.
def soft_gluon(s):
    return CF * (2 * log(s) - 2 * s + s * s / 2)


def soft_quark(s):
    return CF * (-2 * log(1 - s) - s - s * s / 2)


def gluons(s):
    return 2 * CA * (log(s / (1 - s)) - 2 * s + s * s / 2 - s**3 / 3)


def pair(s):
    return TF * (s**3 - (1 - s) ** 3) / 3


def splittings(parent, flavours):
    """(integral of the rate, harder daughter, softer daughter)"""
    if parent:
        return [(soft_gluon, parent, 0), (soft_quark, 0, parent)]
    return [(gluons, 0, 0)] + [(pair, q, -q) for q in flavours if q]


def slope(state, merge, cut):
    change = {parent: defaultdict(float) for parent in state}
    for parent in state:
        for integral, hard, soft in splittings(parent, state):
            above = integral(0.5) - integral(cut)
            below = 0 if hard == parent else integral(cut) - integral(0)
            for a, p in state[hard].items():
                change[parent][a] += below * p
                for b, q in state[soft].items():
                    change[parent][merge(a, b)] += above * p * q
            for a, p in state[parent].items():
                change[parent][a] -= (above + below) * p
    return change


def moved(state, *steps):
    """The state plus each (length, slope)."""
    after = {parent: defaultdict(float, row) for parent, row in state.items()}
    for length, change in steps:
        for parent, row in change.items():
            for x, rate in row.items():
                after[parent][x] += length * rate
    return {i: {x: p for x, p in row.items() if abs(p) > NEGLIGIBLE} for i, row in after.items()}


def evolve(start, merge, cut, tau=TAU, steps=24):
    """By Runge-Kutta steps of fourth order."""
    state, h = start, tau / steps
    for _ in range(steps):
        k1 = slope(state, merge, cut)
        k2 = slope(moved(state, (h / 2, k1)), merge, cut)
        k3 = slope(moved(state, (h / 2, k2)), merge, cut)
        k4 = slope(moved(state, (h, k3)), merge, cut)
        state = moved(state, (h / 6, k1), (h / 3, k2), (h / 3, k3), (h / 6, k4))
    return state
