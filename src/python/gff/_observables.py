"""Observables: a recursion, the weights of the particles, and a clustering tree."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ._bridge import Array, Field, Object, Path, Record, Xhat, call, table
from ._frozen import frozen
from ._jets import as_jets
from ._messages import Error
from ._pickling import has_recipe, keep_recipe, reduce_observable
from ._sets import Set
from ._trace import recursion, with_params


class Observable(Object, lua="observable"):
    """A recursion xhat(z, x1, x2), with the weights of the particles and a clustering tree."""

    name = Field[str]("For summaries, plots and files.")
    weight = Field[str | None]("As it was given; None for a function.")
    tree = Field[str | float]('"ca", "kt", "antikt", or the exponent of generalized kt.')
    compiled = Field[bool]("Whether the recursion has a formula, and so runs at full speed.")
    formula = Field[str | None]("The recursion as text, if it was compiled.")
    affine = Field[bool]("Whether the formula plainly is a(z) x1 + b(z) x2 + c(z).")

    def xhat(self, z: float, x1: float, x2: float) -> float:
        """The value of the recursion, as gff evaluates it."""
        return self._call("xhat", z, x1, x2)

    def check(self) -> Record:
        """Whether this is a fractal observable: `ok`, `problems` and `associative`."""
        return self._call("check")

    def measure(self, jets: Any) -> Array:
        """The value on each jet; NaN for an entry of an array that has no particles."""
        jets = as_jets(jets)
        return jets._by_entry(np.asarray(self._call("measure", jets), float))

    def extract(self, jets: Any, **options: Any) -> Set:
        """The set of its distributions on labelled jets. Options: `mu`, `bins`, `range`, ..."""
        return self._call("extract", as_jets(jets), **options)

    def distribution(self, **options: Any) -> Set:
        """A set from `mu`, `edges`, and probabilities or histograms `g`, `quark`, `u`, ..."""
        return self._call("distribution", table(options))

    def delta(self, **options: Any) -> Set:
        """A set at `mu` in which every parton has x = `at`."""
        return self._call("delta", table(options))

    def unmix(self, *samples: Any, **options: Any) -> Set:
        """A set at `mu` from two or more samples, each a pair of a histogram and its fractions."""
        if len(samples) == 1:
            samples = tuple(samples[0])
        pairs = [table({"fractions": fractions}, [histogram]) for histogram, fractions in samples]
        return self._call("unmix", table(options, pairs))

    def evolve_moments(self, **options: Any) -> Any:
        """A record by parton of the moments `g`, `quark`, ..., evolved from `from_` to `to`."""
        return self._call("evolve_moments", table(options))

    def __reduce__(self) -> Any:
        return reduce_observable(self)


def _make(name: str, given: Any) -> Observable:
    made = call(name, given)
    parts = given.values() if isinstance(given, Mapping) else ()
    if not made.compiled or made.weight is None or any(map(has_recipe, parts)):
        keep_recipe(made, functools.partial(_make, name, given))
    return made


def _define(name: str, options: dict[str, Any]) -> Observable:
    if callable(options.get("weight")):
        options["weight"] = frozen(options["weight"])
    return _make(name, options)


def _recursion(xhat: Any, options: dict[str, Any]) -> str | Xhat:
    if not callable(xhat):
        return xhat
    params = options.pop("params", None)
    if not params:
        return recursion(xhat)
    bound = with_params(xhat, params)
    given = bound.keywords
    if unused := [name for name in params if name not in given and params not in given.values()]:
        raise Error(f"gff.observable: xhat has no parameter {', '.join(unused)}")
    return recursion(bound)


def observable(
    xhat: Path | Callable[..., Any] | Observable | None = None, **options: Any
) -> Observable:
    """An observable from a function of (z, x1, x2), a formula, a built-in's name or a Lua file.

    A function or formula takes the options `weight`, `tree`, `name` and `params`. A function is
    traced to a formula where that gives its values, and is otherwise called, with a note.
    """
    if isinstance(xhat, Observable) and not options:
        return xhat
    if not options and not callable(xhat):
        return _make("observable", xhat)
    options["xhat"] = _recursion(xhat, options)
    return _define("observable", options)


def wef(kappa: float | None = None, **options: Any) -> Observable:
    """The weighted energy fraction: the sum of w z^kappa. Options: `weight`, `tree`, `name`."""
    return _define("wef", options | {"kappa": kappa})


def node_product(kappa: float | None = None, **options: Any) -> Observable:
    """The sum over nodes of (4 z_L z_R)^(kappa/2). Options: `weight`, `tree`, `name`."""
    return _define("node_product", options | {"kappa": kappa})


def full_tree(kappa: float | None = None, xi: float | None = None, **options: Any) -> Observable:
    """A weighted fraction that gains exp(xi z (1-z)) at each node. Options as for `wef`."""
    return _define("full_tree", options | {"kappa": kappa, "xi": xi})


def entropy(**options: Any) -> Observable:
    """The sum of z ln z. Options as for `wef`."""
    return _define("entropy", options)


def leading(**options: Any) -> Observable:
    """The largest |w| z; with `signed`, it keeps the sign of w. Options as for `wef`."""
    return _define("leading", options)


def subjet(inner: Any, outer: Any, radius: float, **options: Any) -> Observable:
    """One with the recursion of `inner` below the angle `radius`, and of `outer` above it."""
    parts = {"inner": observable(inner), "outer": observable(outer), "radius": radius}
    return _define("subjet", options | parts)


def extract(observables: Any, jets: Any, **options: Any) -> Any:
    """A set for each of a list of observables, from one pass over the jets."""
    return call("extract", observables, as_jets(jets), **options)


def charge(pdgid: int) -> float:
    """A particle's charge in units of the proton's, from its PDG id."""
    return call("charge", pdgid)
