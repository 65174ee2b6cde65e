"""The coupling, the kernels, cumulants and the cross section."""

from typing import Any

from ._bridge import Energy, Field, Object, Record, call, table


class Coupling(Object, lua="coupling"):
    """A running coupling."""

    lambda_ = Field[float]("The Landau pole in GeV.")
    loops = Field[int]("1 or 2.")
    nf = Field[int]("The number of flavours.")
    thresholds = Field[Record | None]("The scale in GeV at which each heavy quark sets in.")

    _options: dict[str, Any] | None = None  # that made it

    def alphas(self, mu: Energy) -> float:
        """alpha_s at a scale."""
        return self._call("alphas", mu)

    def tau(self, from_: Energy, to: Energy) -> float:
        """The integral of alpha_s / pi over ln mu."""
        return self._call("tau", from_, to)

    def __reduce__(self) -> Any:
        return super().__reduce__() if self._options is None else (_coupling, (self._options,))


def _coupling(options: dict[str, Any]) -> Coupling:
    made = call("coupling", table(options))
    made._options = options
    return made


def coupling(**options: Any) -> Coupling:
    """The paper's coupling, or one with the options `alphas`, `mu`, `loops`, `nf`, `thresholds`."""
    return _coupling(options)


def kernels(kappa: float, **options: Any) -> Record:
    """The moments of the splitting functions, their `matrix` and its `eigenvalues`."""
    return call("kernels", table(options | {"kappa": kappa}))


def cumulants(moments: Any) -> Any:
    """Those of the moments of order 1, 2, ..., or of each parton in a result of evolve_moments."""
    return call("cumulants", moments)


def cross_section(set: Object, **options: Any) -> Record:
    """That of e+e- -> jet + X, in the set's bins. Options: `z`, `radius`, `ecm`, `flavours`."""
    return call("cross_section", set, **options)
