"""Measured data: histograms, points, and their comparison with predictions."""

from functools import cached_property
from typing import Any

import numpy as np

from ._bridge import Array, Energy, Field, Path, call
from ._messages import Error
from ._pictures import Drawable
from ._uhi import Binned, Plottable


class Histogram(Drawable, Plottable, lua="histogram"):
    """One distribution with a total of 1, measured or mixed. hist, mplhep and uproot take it."""

    def edges(self) -> Array:
        """The edges of the bins."""
        return self._call("edges")

    def probabilities(self) -> Any:
        """The probability of each bin; for a band, the least and the greatest too."""
        return self._call("probabilities")

    def errors(self) -> Array:
        """The error of each bin's probability."""
        return self._call("errors")

    def shape_errors(self) -> Array | None:
        """How far the unknown shape within the start's wide bins moves each bin."""
        return self._call("shape_errors")

    def mean(self) -> Any:
        """The mean of x; for a band, the least and the greatest too."""
        return self._call("mean")

    @cached_property
    def _binned(self) -> Binned:  # type: ignore[override]
        values = np.atleast_2d(self.probabilities())[0]
        try:
            errors = self.errors()
        except Error:
            errors = None
        outside = 0.0 if np.isclose(values.sum(), 1, rtol=0, atol=1e-12) else np.nan
        title = repr(self).splitlines()[0]
        return Binned(title, "x", self.edges(), values, errors, (outside, outside))


class Points(Drawable, lua="points"):
    """A measured table that is no distribution, such as a mean against pT."""

    def x(self) -> tuple[Array, Array, Array]:
        """Where each point is, and the low and the high end of its range."""
        return self._call("x")

    def y(self) -> Array:
        """The values."""
        return self._call("y")

    def errors(self) -> Array:
        """Their errors."""
        return self._call("errors")


class Comparison(Drawable, lua="comparison"):
    """A prediction against data, with all errors taken as uncorrelated."""

    chi2 = Field[float]("The sum of the squared pulls.")
    ndf = Field[int]("The number of bins less one, or the number of points.")
    pulls = Field[Array]("(data - prediction) / error, for each bin.")


def histogram(path: Path, name: str | None = None, **options: Any) -> Histogram:
    """Reads one histogram from HEPData, YODA or a plain table; see gff-data(3)."""
    return call("histogram", path, name=name, **options)


def points(path: Path, name: str | None = None, **options: Any) -> Points:
    """Reads a table that is no distribution, from the same files."""
    return call("points", path, name=name, **options)


def fractions(path: Path, pt: Energy | None = None) -> Any:
    """From a table by range of jet pT, the parton fractions at `pt`; without it, all the rows."""
    return call("fractions", path, pt)


def compare(prediction: Any, data: Histogram | Points) -> Comparison:
    """Compares two histograms on the data's bins, or numbers with points."""
    return call("compare", prediction, data)
