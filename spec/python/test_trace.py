"""Python functions as recursions. The right value is always what calling the function gives."""

import functools
import itertools
import math
from math import exp

import numpy as np
import pytest

import gff
from gff._standin import OPERATIONS

RANDOM = np.random.default_rng(7)
POINTS = np.c_[RANDOM.random(60), RANDOM.normal(0, 3, (60, 2))].tolist()
POINTS += itertools.product((1e-9, 0.25, 0.5), (-2.5, -1.0, 0.5, 1.0, 1.5, 1e-12), (0.1, 1.0))
KAPPA = 2


def share(z, x, kappa=KAPPA):
    return z**kappa * x


def count(z, x1, x2):
    if z < 0.1:
        return x2
    return x1 if z > 0.9 else max(x1, x2) + 1


def series(z, x1, x2):
    total = 0
    for k, factor in enumerate([1, 0.5, 0.25]):
        total += factor * (share(z, x1, k + 1) + share(1 - z, x2, k + 1))
    return total


class Power:
    kappa = 3

    def __call__(self, z, x1, x2):
        return z**self.kappa * x1 + (1 - z) ** self.kappa * x2


def assert_same(observable, function):
    compared = 0
    for point in POINTS:
        with np.errstate(all="ignore"):
            expected = function(*point)
        if math.isfinite(expected):
            compared += 1
            assert observable.xhat(*point) == pytest.approx(expected, rel=1e-13, abs=0), point
    assert compared > 10


@pytest.mark.parametrize(
    "function",
    [
        count,
        series,
        Power(),
        functools.partial(lambda z, x1, x2, k: z**k * x1 - x2, k=1.5),
        lambda z, x1, x2: math.exp(z) * x1 + exp(-z) * x2 + math.log(z, 2) + math.pi,
        lambda z, x1, x2: min(z * x1, x2, 0.3) + max([x1, x2]) + max(x1, x2, key=abs),
        lambda z, x1, x2: x1 // x2 + 1 // x2 + x1 % x2 + 2**-x1 + abs(-x2),
        lambda z, x1, x2: round(x1) + int(x2) + math.floor(x1) + float(z),
        lambda z, x1, x2: (x1 == 1) + (x2 != 1) + 3 * (0.2 < z <= 0.5 and not x1 < 0 or x2 > 2),
        lambda z, x1, x2: np.where((z < 0.3) | (x1 > x2), np.clip(x1, -1, 1), np.float64(2) * x2),
        lambda z, x1, x2: sum(sorted([z, x1, x2])[1:]) if x1 - 1 else 7,
    ],
)
def test_a_traced_function_has_its_own_values(function):
    observable = gff.observable(function)
    assert observable.compiled
    assert_same(observable, function)


@pytest.mark.parametrize("name", [name for name in OPERATIONS if "bitwise" not in name])
def test_each_ufunc(name):
    ufunc = getattr(np, name)

    def function(z, x1, x2):
        return ufunc(*(x1, x2)[: ufunc.nin]) * 1.0

    observable = gff.observable(function)
    assert observable.compiled
    assert_same(observable, function)


def test_it_is_the_graph_that_the_formula_has():
    traced = gff.observable(lambda z, x1, x2, k: z**k * x1 + (1 - z) ** k * x2, params={"k": 2})
    assert traced.formula == gff.wef(2).formula and traced.affine
    assert gff.observable(lambda z, x1, x2: max(z * x1, x2)).formula == "max(z*x1, x2)"


def guarded(z, x1, x2):
    try:
        return 1 / (x1 - 1.5)
    except ZeroDivisionError:
        return 0


def halving(z, x1, x2):
    while x1 > 1:
        x1 /= 2
    return x1


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (guarded, "try"),
        (halving, "too many"),
        (lambda z, x1, x2: math.erf(z) * x1, "true number"),
        (lambda z, x1, x2: {1.0: 5}.get(x1, x2), "looks something up"),
        (lambda z, x1, x2: np.arcsinh(x1), "arcsinh"),
        (lambda z, x1, x2: np.interp(z, [0, 1], [2, 3]), "interp"),
        (lambda z, x1, x2: x1 if type(z).__name__ == "float" else x2, "differ"),
        (lambda z, x1, x2: 1.0 * ((np.exp(x1) > 400) + (np.exp(x2) > 400)), "adds comparisons"),
    ],
)
def test_any_other_is_called_with_the_reason(function, reason):
    with pytest.warns(gff.Note, match=reason):
        observable = gff.observable(function)
    assert not observable.compiled
    assert_same(observable, function)


def test_a_called_function_measures_and_evolves_like_a_traced_one(ptd, few, low):
    with pytest.warns(gff.Note):
        called = gff.observable(lambda z, x1, x2: math.ldexp(z**2 * x1 + (1 - z) ** 2 * x2, 0))
    assert called.measure(few) == pytest.approx(ptd.measure(few), rel=1e-13)
    start = called.extract(few, bins=20, range=(0, 1))
    expected = low.evolve(200, accuracy=1e-2).mean("g")
    assert start.evolve(200, accuracy=1e-2).mean("g") == pytest.approx(expected, rel=1e-3)


def test_a_called_function_that_raises_names_the_place_and_the_cause(few):
    with pytest.warns(gff.Note):
        failing = gff.observable(lambda z, x1, x2: [1.0][math.ceil(z)])
    with pytest.raises(gff.Error, match="z = ") as caught:
        failing.measure(few)
    assert isinstance(caught.value.__cause__, IndexError)


def test_later_changes_to_its_variables_do_not_reach_an_observable(monkeypatch):
    factors = [2.0]
    with pytest.warns(gff.Note):
        called = gff.observable(lambda z, x1, x2: math.ldexp(z, 0) * factors[0] * KAPPA)
    weighted = gff.wef(1, weight=lambda particle: factors[0] * particle.charge)
    factors[0] = 9
    monkeypatch.setitem(globals(), "KAPPA", 9)
    assert called.xhat(0.25, 0, 0) == 1
    assert weighted.measure([[1, 0, 0, 1, -211]]) == [-2]
