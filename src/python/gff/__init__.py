"""Generalized fragmentation functions for fractal jet observables.

    import gff
    ptd = gff.observable(lambda z, x1, x2: z**2 * x1 + (1 - z) ** 2 * x2)
    high = ptd.extract(gff.sample(100)).evolve(4000)
    high.mean("g"), high.probabilities("g"), high["g"]

Every name of the Lua interface is here, with keyword arguments for its options. Energies are in
GeV, or are text such as "4 TeV". The manual of gff describes every option.
"""

from typing import Any

from . import _bridge, _messages
from ._analysis import Envelope, Joint, Roc, auc_difference, envelope, joint, roc
from ._bridge import Record
from ._data import Comparison, Histogram, Points, compare, fractions, histogram, points
from ._jets import Events, Jets, events, jets, sample
from ._messages import Error, GffWarning, Note
from ._observables import (
    Observable,
    charge,
    entropy,
    extract,
    full_tree,
    leading,
    node_product,
    observable,
    subjet,
    wef,
)
from ._pictures import plot
from ._search import Best, search
from ._sets import Set, load, merge
from ._theory import Coupling, coupling, cross_section, cumulants, kernels

version: str = _bridge.get(None, "version")
__version__ = version


def configure(**options: Any) -> Record:
    """Changes the settings, and returns the previous ones, fit to be passed back with `**`.

    `threads` is how many cores to use. `on_message(kind, text)` takes the place of `warnings`.
    `progress` is True, False, or a function of the stage and the fraction done (or None).
    """
    progress = options.pop("progress", _messages.progress.setting)
    previous = _bridge.call("configure", _bridge.table(options))
    previous["progress"], _messages.progress.setting = _messages.progress.setting, progress
    return previous


__all__ = [
    "Best",
    "Comparison",
    "Coupling",
    "Envelope",
    "Error",
    "Events",
    "GffWarning",
    "Histogram",
    "Jets",
    "Joint",
    "Note",
    "Observable",
    "Points",
    "Record",
    "Roc",
    "Set",
    "auc_difference",
    "charge",
    "compare",
    "configure",
    "coupling",
    "cross_section",
    "cumulants",
    "entropy",
    "envelope",
    "events",
    "extract",
    "fractions",
    "full_tree",
    "histogram",
    "jets",
    "joint",
    "kernels",
    "leading",
    "load",
    "merge",
    "node_product",
    "observable",
    "plot",
    "points",
    "roc",
    "sample",
    "search",
    "subjet",
    "version",
    "wef",
]
