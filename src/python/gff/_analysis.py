"""ROC curves, envelopes and joint distributions."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ._bridge import Array, Field, Object, Parton, Path, Record, call, table
from ._data import Histogram
from ._jets import as_jets
from ._observables import Observable
from ._pictures import Drawable
from ._sets import Set
from ._theory import Coupling

# One of a joint's observables, its name, its place from 0, or a function of all their values.
Quantity = Observable | str | int | Callable[..., float] | None


class Roc(Drawable, lua="roc"):
    """The share of gluon jets that pass, against the share of quark jets."""

    auc = Field[float]("The chance that a quark jet ranks above a gluon jet.")
    auc_error = Field[float | None]("Its statistical error, if that is known.")
    auc_low = Field[float]("The least AUC among an envelope's members.")
    auc_high = Field[float]("The greatest AUC among an envelope's members.")
    side = Field[str | None]('"above" or "below": where the cut keeps the signal.')

    def mistag(self, efficiency: float) -> Any:
        """The mistag rate; for an envelope, the average, the least and the greatest."""
        return self._call("mistag", efficiency)

    def curve(self) -> tuple[Array, ...]:
        """The efficiencies and mistag rates; for an envelope, the least and greatest rates too."""
        return self._call("curve")


def roc(source: Any = None, jets: Any = None, **options: Any) -> Roc:
    """The ROC curve of a set, an envelope, an observable on jets, or the values `quark` and `g`."""
    if source is None:
        source = {name: options.pop(name) for name in ("quark", "g", "weights") if name in options}
    return call("roc", source, *([] if jets is None else [as_jets(jets)]), **options)


def auc_difference(first: Any, second: Any, jets: Any, **options: Any) -> tuple[float, float]:
    """The AUC of one observable less that of another on the same jets, and the error of that."""
    return call("auc_difference", first, second, as_jets(jets), **options)


class Envelope(Drawable, lua="envelope"):
    """The spread of several sets. Results are the central value, the least and the greatest."""

    mu = Field[float]("The scale in GeV.")
    observable = Field[Observable]("What x is.")
    scheme = Field[str]('"jet" or "msbar".')

    def members(self) -> list[Set]:
        """The sets."""
        return self._call("members")

    def average(self) -> Set:
        """The average of the members."""
        return self._call("average")

    def edges(self) -> Array:
        """The edges of the bins."""
        return self._call("edges")

    def probabilities(self, parton: Parton) -> tuple[Array, Array, Array]:
        """The probability of each bin."""
        return self._call("probabilities", parton)

    def density(self, parton: Parton) -> tuple[Array, Array, Array]:
        """The probability of each bin, divided by its width."""
        return self._call("density", parton)

    def mean(self, parton: Parton) -> tuple[float, float, float]:
        """The mean of x."""
        return self._call("mean", parton)

    def moment(self, parton: Parton, order: int) -> tuple[float, float, float]:
        """The mean of x^order."""
        return self._call("moment", parton, order)

    def cumulant(self, parton: Parton, order: int) -> tuple[float, float, float]:
        """The mean, the variance, and so on."""
        return self._call("cumulant", parton, order)

    def evolve(self, mu: Any, **options: Any) -> Any:
        """The envelope of the evolved members, or a list of them for several scales."""
        return self._call("evolve", mu, **options)

    def evolve_moments(self, **options: Any) -> tuple[Record, Record, Record]:
        """The members' moments up to `order`, evolved to the scale `to`."""
        return self._call("evolve_moments", table(options))

    def convert(self, scheme: str, **options: Any) -> "Envelope":
        """The envelope of the members in the scheme "jet" or "msbar"."""
        return self._call("convert", scheme, **options)

    def mix(self, fractions: Mapping[Any, float] | None = None, **shares: float) -> Histogram:
        """The band of a sample with these parton fractions."""
        return self._call("mix", {**(fractions or {}), **shares})

    def transform(self, f: Callable[[float], float], **options: Any) -> "Envelope":
        """The envelope of f(x)."""
        return self._call("transform", f, **options)


def envelope(*sets: Set | Iterable[Set]) -> Envelope:
    """The spread of one observable at one scale over several sets, or a list of them."""
    return call("envelope", sets[0] if len(sets) == 1 and not isinstance(sets[0], Object) else sets)


def _quantity(quantity: Quantity) -> Quantity:
    """Lua counts from 1."""
    return int(quantity) + 1 if isinstance(quantity, int | np.integer) else quantity


class Joint(Object, lua="joint"):
    """The joint distribution of several observables.

    A quantity is one of them, its name, its place from 0, or a function of all their values.
    """

    mu = Field[float]("The scale in GeV.")
    nf = Field[int]("The number of flavours.")
    observables = Field[list[Observable]]("In the order given.")
    coupling = Field[Coupling | None]("The coupling that it was evolved with.")

    def evolve(self, mu: Any, **options: Any) -> Any:
        """The joint distribution at a higher scale, or at each of several, by the shower."""
        return self._call("evolve", mu, **options)

    def marginal(self, observable: Quantity = None, **options: Any) -> Set:
        """The set of one observable, by default the first."""
        return self._call("marginal", _quantity(observable), **options)

    def distribution(self, f: Callable[..., float], **options: Any) -> Set:
        """The set of f(x, y, ...)."""
        return self._call("distribution", f, **options)

    def mean(self, parton: Parton, quantity: Quantity = None) -> float:
        """The mean of a quantity."""
        return self._call("mean", parton, _quantity(quantity))

    def covariance(self, parton: Parton, first: Quantity = None, second: Quantity = None) -> float:
        """The covariance of two quantities, by default the first two observables."""
        return self._call("covariance", parton, _quantity(first), _quantity(second))

    def correlation(self, parton: Parton, first: Quantity = None, second: Quantity = None) -> float:
        """Their correlation coefficient."""
        return self._call("correlation", parton, _quantity(first), _quantity(second))

    def probabilities(
        self,
        parton: Parton,
        x_edges: Any,
        y_edges: Any,
        first: Quantity = None,
        second: Quantity = None,
    ) -> Array:
        """A histogram of two quantities, with the first along the first axis."""
        quantities = _quantity(first), _quantity(second)
        return np.array(self._call("probabilities", parton, x_edges, y_edges, *quantities))

    def values(self, parton: Parton, quantity: Quantity = None) -> tuple[Array, Array]:
        """A quantity on each jet, and the jets' weights."""
        return self._call("values", parton, _quantity(quantity))

    def save(self, path: Path) -> None:
        """Writes it, for `load`."""
        self._call("save", path)


def joint(observables: Iterable[Any], source: Any, **options: Any) -> Joint:
    """From jets, or from values by parton such as {"g": [xs, ys], "quark": [xs, ys]}."""
    source = source if isinstance(source, Mapping) and "g" in source else as_jets(source)
    return call("joint", observables, source, **options)
