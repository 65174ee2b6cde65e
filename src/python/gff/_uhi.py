"""A binned distribution as a plottable histogram of the Unified Histogram Interface."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ._bridge import Array


class Traits(NamedTuple):
    circular: bool = False
    discrete: bool = False
    underflow: bool = True
    overflow: bool = True


@dataclass(eq=False)
class Axis:
    """A sequence of bins, each a pair of edges."""

    edges: Array
    label: str
    name: ClassVar[str] = "x"
    traits: ClassVar[Traits] = Traits()

    def __len__(self) -> int:
        return len(self.edges) - 1

    def __getitem__(self, index: int) -> tuple[float, float]:
        return float(self.edges[:-1][index]), float(self.edges[1:][index])

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return zip(self.edges[:-1].tolist(), self.edges[1:].tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Axis) and np.array_equal(self.edges, other.edges)


@dataclass
class Binned:
    """What a plottable histogram shows."""

    title: str
    variable: str
    edges: Array
    values: Array
    errors: Array | None
    outside: tuple[float, float]  # the underflow and the overflow


class Plottable:
    """The probability of each bin, for hist, mplhep, uproot and their like."""

    kind = "COUNT"
    _binned: Binned

    @property
    def axes(self) -> tuple[Axis]:
        return (Axis(self._binned.edges.copy(), self._binned.variable),)

    @property
    def label(self) -> str:
        return self._binned.title

    def values(self, flow: bool = False) -> Array:
        """The probabilities; with `flow`, between the underflow and the overflow."""
        below, above = self._binned.outside
        return np.r_[below, self._binned.values, above] if flow else self._binned.values.copy()

    def variances(self, flow: bool = False) -> Array | None:
        """The squares of their errors, if known. Those of an underflow or overflow are not."""
        if self._binned.errors is None:
            return None
        below, above = (np.nan if part else 0.0 for part in self._binned.outside)
        return np.r_[below, self._binned.errors**2, above] if flow else self._binned.errors**2

    def counts(self, flow: bool = False) -> None:
        """The numbers of jets are not known."""

    def _to_boost_histogram_(self) -> Any:
        """Unknown errors become 0, since plain storage would take probabilities for counts."""
        import boost_histogram as bh

        names = {"name": Axis.name, "label": self._binned.variable}
        axis, variances = bh.axis.Variable(self._binned.edges, __dict__=names), self.variances(True)
        histogram = bh.Histogram(axis, storage=bh.storage.Weight())
        histogram.label = self.label
        histogram.view(flow=True).value = self.values(flow=True)
        histogram.view(flow=True).variance = 0 if variances is None else variances
        return histogram


class Distribution(Plottable):
    """That of one parton in a set."""

    def __init__(self, binned: Binned) -> None:
        self._binned = binned

    def __repr__(self) -> str:
        edges, name = self._binned.edges, self._binned.variable
        return f"<{self.label}: {len(edges) - 1} bins of {name} from {edges[0]:g} to {edges[-1]:g}>"
