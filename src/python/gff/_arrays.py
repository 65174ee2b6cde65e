"""Awkward and NumPy arrays as flat arrays for gff, which are views of them wherever they can be.

A column of particles is ragged (Awkward, or a list of arrays) or padded (two axes of NumPy).
"""

import ctypes
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from ._bridge import Chunk, call
from ._columns import has_momentum, listed, note_unused_weights, read_mapping, roles_of
from ._library import (
    ANY_QUARK,
    BY_JET,
    BY_PARTICLE,
    FLAT_TYPES,
    MOMENTUM,
    NO_PARTON,
    FlatColumn,
    FlatJets,
)
from ._messages import Error

Numbers = npt.NDArray[Any]

# Of a padded array's last axis, as in Lua's particles.
_DEFAULT_ORDER = ("px", "py", "pz", "E", "pdgid", "charge")
# What a missing value becomes. A particle with a missing momentum is left out.
_UNKNOWN = {"pdgid": 0, "charge": np.nan, "status": 0, "parton": NO_PARTON, "weight": np.nan}


def is_awkward(value: object) -> bool:
    return "awkward" in sys.modules and isinstance(value, sys.modules["awkward"].Array)


def _ragged(column: Any) -> tuple[Numbers, Numbers]:
    """The offsets, from 0, and the values of an Awkward column. A missing list is an empty one."""
    ak = sys.modules["awkward"]
    layout = column.layout
    if isinstance(layout, ak.contents.ListOffsetArray) and layout.content.is_numpy:
        offsets = np.asarray(layout.offsets.data, np.int64)
        if layout.content.data.ndim == 1:
            return offsets - offsets[0], layout.content.data[offsets[0] : offsets[-1]]
    while column.ndim > 2:
        column = ak.flatten(column)
    counts = ak.to_numpy(ak.fill_none(ak.num(column), 0))
    return np.r_[0, np.cumsum(counts)].astype(np.int64), ak.to_numpy(ak.flatten(column))


def in_a_row(role: str, column: Any) -> tuple[Numbers | tuple[int, ...], Numbers]:
    """A column's offsets, or its shape if it is padded; and its values in a row."""
    if is_awkward(column) and column.ndim > 1 and not column.layout.purelist_isregular:
        return _ragged(column)
    if is_awkward(column):
        column = column.to_numpy()
    if isinstance(column, list | tuple) or getattr(column, "dtype", None) == np.dtype(object):
        offsets = np.cumsum([0, *map(np.size, column)], dtype=np.int64)
        return offsets, np.concatenate([*map(np.ravel, column)] or [np.zeros(0)])
    column = np.asanyarray(column)
    if column.ndim != 2:
        raise Error(
            f"gff.jets: {role} must have a list of numbers for each jet; group a table that has a "
            "row for each particle with awkward.unflatten, or save it as CSV"
        )
    return column.shape, column.reshape(-1)


def _label(name: object) -> int:
    """The number for a parton's name, as Lua reads it."""
    if not name:
        return NO_PARTON
    parton = next(iter(call("jets", [[1, 0, 0, 1]], parton=name))).parton
    return ANY_QUARK if parton == "quark" else parton


def _by_jet(role: str, column: Any, count: int) -> Numbers:
    if is_awkward(column):
        column = sys.modules["awkward"].ravel(column).to_numpy()
    values = np.asanyarray(column).reshape(-1)
    if len(values) != count:
        raise Error(f"gff.jets: there are {count} entries, but {len(values)} values of {role}")
    if role == "parton" and values.dtype.kind == "b":
        raise Error("gff.jets: parton takes PDG ids or names; try numpy.where(y, 'quark', 'g')")
    if role == "parton" and values.dtype.kind in "OSU":
        names = values.tolist()
        known = {name: _label(name) for name in set(names)}
        return np.array([known[name] for name in names], np.int32)
    return values


def _readable(role: str, values: Numbers) -> Numbers:
    """The values in a type and layout that gff reads; a copy only if they are not."""
    if values.dtype.kind not in "iuf":
        raise Error(f"gff.jets: {role} must hold numbers, not {values.dtype}")
    if np.ma.is_masked(values):
        values = np.ma.filled(values.astype(float), _UNKNOWN.get(role, 0))
    values = np.asarray(values)
    is_known = values.dtype.name in FLAT_TYPES and values.dtype.isnative
    return values if is_known and values.strides[0] > 0 else np.array(values, np.float64)


@dataclass
class Arrays:
    """Columns by role, each in one row."""

    count: int
    offsets: Numbers | None
    width: int
    columns: dict[str, Numbers]

    def chunk(self, events: bool = False, metric: str | None = None) -> Chunk:
        flat = FlatJets(self.count, width=self.width, events=events)
        flat.metric = metric.encode() if metric else None
        flat.offsets = None if self.offsets is None else self.offsets.ctypes.data
        for role, values in self.columns.items():
            kind = FLAT_TYPES.index(values.dtype.name)
            setattr(flat, role, FlatColumn(values.ctypes.data, kind, values.strides[0]))
        return Chunk(flat, self)

    def counts(self) -> Numbers:
        """How many particles each entry has, with any padding."""
        return np.full(self.count, self.width) if self.offsets is None else np.diff(self.offsets)

    def keep(self, wanted: Numbers) -> None:
        """Leaves out the other particles."""
        edges = np.arange(self.count + 1) * self.width if self.offsets is None else self.offsets
        self.offsets = np.r_[0, np.cumsum(wanted)].astype(np.int64)[edges]
        for role in self.columns.keys() & set(BY_PARTICLE):
            self.columns[role] = self.columns[role][wanted]

    def moving(self) -> Numbers:
        """For each particle, whether it has a momentum, and so is not padding."""
        parts = ["pt", "pz"] if "pt" in self.columns else ["px", "py", "pz"]
        return np.asarray(np.any([self.columns[k] != 0 for k in parts if k in self.columns], 0))

    def occupied(self) -> Numbers:
        """For each entry, whether it has any particles."""
        if self.offsets is None:
            return np.asarray(self.moving().reshape(self.count, self.width).any(axis=1))
        return self.counts() > 0


def flatten(given: Mapping[str, Any]) -> Arrays:
    """From columns by role."""
    parts = {role: in_a_row(role, column) for role, column in given.items() if role not in BY_JET}
    first, (shape, _) = next(iter(parts.items()))
    for role, (other, _) in parts.items():
        if type(other) is not type(shape) or not np.array_equal(other, shape):
            raise Error(f"gff.jets: {role} and {first} have different numbers of particles")
    if "theta" in parts:
        parts["eta"] = shape, -np.log(np.tan(parts.pop("theta")[1].astype(float) / 2))
    columns = {role: _readable(role, values) for role, (_, values) in parts.items()}
    if isinstance(shape, tuple):
        arrays = Arrays(shape[0], None, shape[1], columns)
    else:
        arrays = Arrays(len(shape) - 1, shape, 0, columns)
    masks = [np.ma.getmask(parts[role][1]) for role in MOMENTUM if role in parts]
    if masks := [mask for mask in masks if mask.any()]:
        present = ~np.any(masks, axis=0)
        arrays.keep(present & arrays.moving() if arrays.offsets is None else present)
    for role in given.keys() & set(BY_JET):
        columns[role] = _readable(role, _by_jet(role, given[role], arrays.count))
    return arrays


def _features(source: Any, names: str | Sequence[str] | None) -> dict[str, Any]:
    """The columns of arrays whose last axis runs over px, py and so on."""
    is_ragged = isinstance(source, list | tuple) or source.dtype == object
    if not is_ragged and source.ndim not in (2, 3):
        raise Error(f"gff.jets: expected the axes (jets, particles, features), not {source.shape}")
    counts = {np.shape(jet)[-1] for jet in source} if is_ragged else {source.shape[-1]}
    count = min(counts)
    if names is None:
        names = _DEFAULT_ORDER[: max(count, 4)]
    elif isinstance(names, str):
        names = names.replace(",", " ").split()
    if counts != {len(names)}:
        raise Error(
            f"gff.jets: a particle has {count} numbers, which do not fit {' '.join(names)}; "
            "name each with the option columns, such as 'pt eta phi _'"
        )
    places = read_mapping({name: str(i) for i, name in enumerate(names) if name != "_"})
    if is_ragged:
        return {role: [jet[:, int(i)] for jet in source] for role, i in places.items()}
    return {role: np.atleast_2d(source[..., int(i)]) for role, i in places.items()}


def _fields(source: Any) -> dict[str, Any]:
    """The fields of records, with those of a field `particles` beside the rest."""
    names = source.keys() if isinstance(source, Mapping) else getattr(source, "fields", None)
    fields = {name: source[name] for name in names or source.dtype.names}
    return fields | _fields(fields.pop("particles")) if "particles" in fields else fields


def _depth(column: Any) -> int:
    return getattr(column, "ndim", None) or 1 + int(len(column) > 0 and np.ndim(column[0]) > 0)


def _records(source: Any, columns: Mapping[str, str] | None, weighted: bool) -> dict[str, Any]:
    fields = _fields(source)
    deepest = max(map(_depth, fields.values()))
    fitting = [name for name in fields if (_depth(fields[name]) == deepest) != (name in BY_JET)]
    roles, chosen = roles_of(fitting), read_mapping(columns or {})
    if has_momentum(chosen):
        roles = {role: name for role, name in roles.items() if role not in (*MOMENTUM, "theta")}
    roles |= chosen
    if not has_momentum(roles) or not set(roles.values()) <= set(fields):
        raise Error(
            f"gff.jets: cannot find the particles among the fields {listed(fields)}; "
            "name them with the option columns, such as {'px': ..., 'py': ..., 'pz': ..., 'E': ...}"
        )
    if not weighted:
        by_jet = [name for name in fields if _depth(fields[name]) < deepest]
        note_unused_weights("the arrays", by_jet, roles)
    one_jet = deepest == 1
    return {
        role: [np.asarray(fields[name])] if one_jet else fields[name]
        for role, name in roles.items()
    }


def holds_arrays(source: object) -> bool:
    """Whether this is for `columns_of`, and not paths or plain lists."""
    if isinstance(source, list | tuple):
        return bool(source) and all(getattr(jet, "ndim", 0) == 2 for jet in source)
    if isinstance(source, Mapping):
        return not isinstance(source.get("particles"), list)
    return is_awkward(source) or isinstance(source, np.ndarray)


def columns_of(source: Any, names: Any, weighted: bool) -> dict[str, Any]:
    """The columns of any arrays that gff.jets takes, by role; `weighted` if an option is."""
    if is_awkward(source) and not source.fields:
        ak = sys.modules["awkward"]
        if ak.count(source, axis=None) == 0:
            return dict.fromkeys(MOMENTUM[:4], np.zeros((len(source), 0)))
        source = [ak.to_numpy(jet) for jet in source] if source.ndim == 3 else source.to_numpy()
    has_fields = isinstance(source, np.ndarray) and source.dtype.names
    if has_fields or is_awkward(source) or isinstance(source, Mapping):
        return _records(source, names, weighted)
    return _features(source, names)


def copied(flat: FlatJets) -> Arrays:
    """Arrays that gff has given, in memory of Python's."""

    def column(address: int, kind: str, count: int, stride: int) -> Numbers:
        memory = (ctypes.c_char * (count * stride)).from_address(address)
        return np.ndarray((count,), kind, memoryview(memory), strides=(stride,)).copy()

    offsets = column(flat.offsets, "int64", flat.count + 1, 8)
    columns = {
        role: column(one.data, FLAT_TYPES[one.type], count, one.stride)
        for roles, count in ((BY_PARTICLE, int(offsets[-1])), (BY_JET, flat.count))
        for role in roles
        if (one := getattr(flat, role)).data
    }
    return Arrays(flat.count, offsets, 0, columns)
