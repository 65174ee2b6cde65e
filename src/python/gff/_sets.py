"""Sets: the distributions of one observable at one scale, for every parton."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, overload

from ._bridge import Array, Energy, Field, Parton, Path, call
from ._data import Histogram
from ._messages import Error
from ._pickling import reduce_set
from ._pictures import Drawable
from ._theory import Coupling
from ._uhi import Binned, Distribution

if TYPE_CHECKING:
    from ._analysis import Envelope
    from ._observables import Observable


class Set(Drawable, lua="set"):
    """The generalized fragmentation functions of one observable at one scale.

    A parton is a name such as "g" or "ubar", a PDG id, "singlet", or a difference such as "u-d".
    `set[parton]` is its distribution, as a histogram for hist, mplhep or uproot.
    """

    mu = Field[float]("The scale in GeV.")
    nf = Field[int]("The number of flavours.")
    observable: "Field[Observable]" = Field("What x is.")
    coupling = Field[Coupling | None]("The coupling that it was evolved with.")
    numerical_error = Field[float | None]("The estimated distance from the exact solution.")
    scheme = Field[str]('"jet" or "msbar".')
    theory = Field[str | None]('"lo" or "nlo", if it was evolved.')
    scale_factor = Field[float | None]("That of the coupling's scale, if it was evolved.")

    def edges(self) -> Array:
        """The edges of the bins."""
        return self._call("edges")

    def probabilities(self, parton: Parton) -> Array:
        """The probability of each bin."""
        return self._call("probabilities", parton)

    def density(self, parton: Parton) -> Array:
        """The probability of each bin, divided by its width."""
        return self._call("density", parton)

    def underflow(self, parton: Parton) -> float:
        """The probability below the edges."""
        return self._call("underflow", parton)

    def overflow(self, parton: Parton) -> float:
        """The probability above the edges."""
        return self._call("overflow", parton)

    def mean(self, parton: Parton) -> float:
        """The mean of x."""
        return self._call("mean", parton)

    def moment(self, parton: Parton, order: int) -> float:
        """The mean of x^order."""
        return self._call("moment", parton, order)

    def cumulant(self, parton: Parton, order: int) -> float:
        """The mean, the variance, and so on."""
        return self._call("cumulant", parton, order)

    def errors(self, parton: Parton) -> Array:
        """The statistical error of each bin's probability."""
        return self._call("errors", parton)

    def moment_error(self, parton: Parton, order: int | None = None) -> float:
        """The statistical error of a moment, by default the mean."""
        return self._call("moment_error", parton, order)

    def replicas(self, **options: Any) -> list["Set"]:
        """Sets whose scatter gives the error of anything. Options: `count`, `seed`."""
        return self._call("replicas", **options)

    @overload
    def evolve(self, mu: Energy, **options: Any) -> "Set": ...
    @overload
    def evolve(self, mu: list[Any] | tuple[Any, ...] | Array, **options: Any) -> list["Set"]: ...
    def evolve(self, mu: Any, **options: Any) -> Any:
        """The set at another scale, or at each of several.

        Options: `theory`, `method`, `coupling`, `accuracy`, `replicas`, ...; see gff-evolve(3).
        """
        return self._call("evolve", mu, **options)

    def band(self, mu: Any, **options: Any) -> "Envelope":
        """The set at another scale, with the spread over the scale factors 1/2, 1 and 2."""
        return self._call("band", mu, **options)

    def convert(self, scheme: str, **options: Any) -> "Set":
        """The set in the scheme "jet" or "msbar"."""
        return self._call("convert", scheme, **options)

    def mix(self, fractions: Mapping[Any, float] | None = None, **shares: float) -> Histogram:
        """The histogram of a sample with these parton fractions, such as g=0.6, quark=0.4."""
        return self._call("mix", {**(fractions or {}), **shares})

    def transform(self, f: Callable[[float], float], **options: Any) -> "Set":
        """The set of f(x). Options: `name`, `edges`, `bins`, `range`."""
        return self._call("transform", f, **options)

    def save(self, path: Path) -> None:
        """Writes a set file, or histograms if the path ends in .yoda."""
        self._call("save", path)

    def __getitem__(self, parton: Parton) -> Distribution:
        values, outside = (
            self.probabilities(parton),
            (self.underflow(parton), self.overflow(parton)),
        )
        try:
            errors = self.errors(parton)
        except Error:
            errors = None
        title, variable = f"{parton} at {self.mu:g} GeV", self.observable.name
        return Distribution(Binned(title, variable, self.edges(), values, errors, outside))

    __iter__ = None  # which __getitem__ would otherwise give it

    def __reduce__(self) -> Any:
        return reduce_set(self)


def load(path: Path, **options: Any) -> Any:
    """Reads a saved set or joint. The option `observable` gives back a function with no formula."""
    return call("load", path, **options)


def merge(sets: Iterable[Set | Path]) -> Set:
    """The set that one extraction over the jets of all these would have given."""
    return call("merge", sets)
