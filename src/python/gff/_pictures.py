"""Plots, in files, in the terminal and in notebooks."""

import base64
import html
import os
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._bridge import Object, Record, call, table
from ._messages import Error, in_notebook


@dataclass(repr=False)
class Picture:
    """A plot that shows itself in a notebook."""

    svg: str

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "<gff plot>"


def _as_item(value: Any) -> Any:
    """A list that ends in a dict of options is one Lua table. A dict with x and y is a curve."""
    if not isinstance(value, list | tuple):
        return value
    last = value[-1] if value else None
    if isinstance(last, Mapping) and not isinstance(last, Record) and "x" not in last:
        return table(last, list(map(_as_item, value[:-1])))
    return list(map(_as_item, value))


Draw = Callable[[dict[str, Any]], object]


def _drawing(items: Iterable[Any]) -> Draw:
    def draw(options: dict[str, Any]) -> None:
        panels = {"panels": _as_item(options.get("panels"))}
        call("plot", table(options | panels, list(map(_as_item, items))))

    return draw


def _picture(draw: Draw, options: dict[str, Any]) -> Picture:
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "plot.svg")
        draw(options | {"file": path})
        return Picture(Path(path).read_text(encoding="utf-8"))


def shown(draw: Draw, options: dict[str, Any]) -> Picture | None:
    """Draws in the option `file`, or else in the notebook or terminal."""
    if options.get("file") is None and in_notebook():
        return _picture(draw, options)
    sys.stdout.flush()
    draw(options)
    return None


def plot(*items: Any, **options: Any) -> Picture | None:
    """Draws sets, envelopes, histograms, ROC curves and dicts with `x` and `y`, by gnuplot.

    It draws in `file`, or else in the notebook or terminal. For options that apply to some items
    alone, end a list of them with a dict: plot(low, [high, {"label": "evolved"}]).
    """
    return shown(_drawing(items), options)


class Drawable(Object, lua=""):
    """In a notebook it shows its summary, and its plot if gnuplot can draw one."""

    def _repr_html_(self) -> str:
        summary = f"<pre>{html.escape(repr(self))}</pre>"
        try:
            svg = base64.b64encode(_picture(_drawing([self]), {}).svg.encode()).decode()
        except Error as error:
            return f"{summary}<small>{html.escape(str(error))}</small>"
        return f'{summary}<img alt="plot" src="data:image/svg+xml;base64,{svg}">'
