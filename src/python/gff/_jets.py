"""Jets and events: from files, from arrays, or from plain lists."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _runtime
from ._arrays import Arrays, columns_of, copied, flatten, holds_arrays
from ._bridge import Array, Energy, Field, Object, Record, call, results, stream
from ._formats import format_of, need
from ._layouts import ColumnarFile
from ._library import BY_JET, FlatJets
from ._messages import Error

# With no options but these, each entry of an array that has particles is one jet.
_KEEP_ENTRIES = {"mu", "metric", "parton", "units", "radius"}


def _each(source: Object) -> Iterator[Record]:
    """Dropping Lua's fourth result closes the files, as leaving a `for` loop does."""
    step, *closer = results(source, "each")
    while (record := step()) is not None:
        yield record


class Jets(Object, lua="jets"):
    """Jets, which are read each time that they are used unless they have been loaded."""

    mu = Field[float | None]("The scale in GeV, if it is stated or can be measured.")
    metric = Field[str]('"ee" or "pp".')

    _entries: Arrays | None = None  # whose jets these are, one for one

    def load(self) -> "Jets":
        """The same jets, held in memory. They then keep their trees too."""
        loaded = self._call("load")
        loaded._entries = self._entries
        return loaded

    def each(self) -> Iterator[Record]:
        """The jets one by one, each with its `particles`, `parton`, `weight` and momentum."""
        return _each(self)

    __iter__ = each

    def arrays(self) -> Any:
        """All the jets as an Awkward array, with the fields `particles`, `parton` and `weight`."""
        ak, flat = need("awkward", "Jets.arrays"), FlatJets()
        found = _runtime.enter(
            "gff_jets_to_arrays", self._pointer, flat, read=lambda: flat.offsets and copied(flat)
        )
        by_jet = {role: found.columns.pop(role) for role in BY_JET}
        fields = {"E" if role == "e" else role: values for role, values in found.columns.items()}
        if not fields["pdgid"].any():
            del fields["pdgid"]
        if np.isnan(fields["charge"]).all():
            del fields["charge"]
        particles = ak.unflatten(ak.zip(fields, with_name="Momentum4D"), found.counts())
        return ak.Array({"particles": particles} | by_jet)

    def _by_entry(self, values: Array) -> Array:
        """Values with NaN for each entry that had no particles, to line up with the arrays."""
        if self._entries is None or len(values) == self._entries.count:
            return values
        aligned = np.full(self._entries.count, np.nan)
        aligned[self._entries.occupied()] = values
        return aligned


class Events(Object, lua="events"):
    """Events, which are read each time that they are used."""

    def each(self) -> Iterator[Record]:
        """The events one by one, each with its `number`, `weight` and final `particles`."""
        return _each(self)

    __iter__ = each


def _from_arrays(source: Any, options: dict[str, Any]) -> tuple[Object, Arrays | None]:
    columns = columns_of(source, options.pop("columns", None), "weight" in options)
    for role in BY_JET:
        given = options.get(role)
        if hasattr(given, "__len__") and not isinstance(given, str):
            columns[role] = options.pop(role)
    arrays = flatten(columns)
    are_events = bool(options.pop("events", False))
    one_for_one = not are_events and set(options) <= _KEEP_ENTRIES and "status" not in columns
    chunks = stream("the arrays", lambda: [arrays.chunk(are_events)])
    return chunks, arrays if one_for_one else None


def _stream_of(file: ColumnarFile) -> Object:
    def chunks() -> Iterator[Any]:
        return (arrays.chunk(bool(file.events), file.layout.metric) for arrays in file.read())

    return stream(file.name, chunks)


def _from_paths(source: Any, options: dict[str, Any]) -> tuple[Any, list[ColumnarFile]]:
    """Puts a stream in place of each columnar file, and takes the options that are for those."""
    is_list = isinstance(source, list | tuple | Iterator)
    paths = list(source) if is_list else [source]
    columnar = [i for i, path in enumerate(paths) if format_of(path)]
    names = ("tree", "collection", "columns", "events") if columnar else ()
    chosen = {name: options.pop(name) for name in names if name in options}
    files = [ColumnarFile(paths[i], **chosen) for i in columnar]
    for i, file in zip(columnar, files):
        paths[i] = _stream_of(file)
    return paths if is_list else paths[0], files


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def jets(source: Any, **options: Any) -> Jets:
    """Jets from a path, a list of paths, Awkward or NumPy arrays, or plain lists.

    The options are those of Lua's gff.jets, such as `mu`, `metric`, `parton`, `algorithm`,
    `radius` and `min_pt`. With arrays, `parton` and `weight` may have a value for each jet, and
    `columns` names the features. A ROOT, Parquet or HDF5 file takes `tree`, `collection` and
    `columns`. With `events=True`, jets are found in each entry.

    Arrays are not copied: change them, and the jets change. `load` makes a copy.
    """
    options, entries = _given(options), None
    if holds_arrays(source):
        source, entries = _from_arrays(source, options)
    else:
        source, files = _from_paths(source, options)
        radii = {file.layout.radius for file in files}
        if len(radii) == 1 and not {"algorithm", "exclusive"} & set(options):
            options.setdefault("radius", radii.pop())
    made = call("jets", source, **options)
    made._entries = entries
    return made


def sample(mu: Energy = 100, **options: Any) -> Jets:
    """The bundled quark and gluon jets, at 100 or 4000 GeV. The options are those of `jets`."""
    return call("sample", mu, **options)


def events(source: Any, **options: Any) -> Events:
    """The events of a path, a list of paths, or arrays. The options are those for reading."""
    options = _given(options)
    read = _from_arrays if holds_arrays(source) else _from_paths
    return call("events", read(source, options)[0], **options)


def as_jets(value: Any) -> Jets:
    """Jets, or what `jets` takes with no options."""
    if isinstance(value, Object) and not isinstance(value, Jets):
        raise Error(f"expected jets, not a gff {type(value).__name__}")
    return value if isinstance(value, Jets) else jets(value)
