"""The search for the observable that tells quark jets from gluon jets best."""

import inspect
from typing import Any

import numpy as np

from ._analysis import Roc
from ._bridge import Field, Object, Path, Record, call, table
from ._frozen import frozen
from ._jets import Jets, as_jets
from ._observables import Observable
from ._pictures import Picture, shown
from ._trace import family


class Best(Object, lua="best"):
    """The winner of a search, with its score on jets that the search did not see."""

    observable = Field[Observable]("The winner.")
    params = Field[Record]("The values of its parameters.")
    auc = Field[float]("Its AUC on the held-out jets.")
    auc_error = Field[float]("The statistical error of that.")
    mistag = Field[float]("Its mistag rate at the search's efficiency.")
    mistag_error = Field[float]("The statistical error of that.")
    roc = Field[Roc]("The curve that these come from.")
    rocs = Field[list[Roc]]("That of each sample.")
    held_out = Field[Jets]("The jets of `roc`.")
    candidates = Field[int]("How many were tried.")
    skipped = Field[int]("How many of them could not be used.")
    interrupted = Field[bool]("Whether Ctrl-C ended the search.")

    def save(self, path: Path) -> None:
        """Writes the winner as an observable file."""
        self._call("save", path)

    def scan(self, **options: Any) -> Record:
        """The `scores` along `x`, or `x` and `y`, as the parameters in `over` run through."""
        scan = self._call("scan", table(options))
        scan["scores"] = np.array(scan["scores"])
        return scan

    def plot(self, **options: Any) -> Picture | None:
        """Draws the winner's ROC curve, and with `over` that scan."""
        return shown(lambda chosen: self._call("plot", table(chosen)), options)


def search(jets: Any, xhat: Any = None, **options: Any) -> Best:
    """The best member of a family, on labelled jets or on a list of samples; see gff-search(3).

    `xhat` is a formula, a built-in, or a function of (z, x1, x2) and the parameters that can be
    traced. `params` gives each parameter a range or a value. Ctrl-C gives the best so far.
    """
    if callable(xhat):
        xhat = family(xhat, options.get("params") or {})
    if callable(options.get("weight")):
        weigh, count = (
            frozen(options["weight"]),
            len(inspect.signature(options["weight"]).parameters),
        )
        options["weight"] = lambda *particle_and_params: weigh(*particle_and_params[:count])
    are_samples = isinstance(jets, list | tuple) and all(isinstance(one, Jets) for one in jets)
    return call(
        "search", table(options | {"jets": jets if are_samples else as_jets(jets), "xhat": xhat})
    )
