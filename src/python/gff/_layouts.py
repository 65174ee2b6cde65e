"""Where the particles are in a columnar file: the layouts that gff knows, and the user's own."""

import os
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field

import numpy as np

from ._arrays import Arrays, flatten, in_a_row
from ._bridge import Path
from ._columns import has_momentum, listed, note_unused_weights, read_mapping, roles_of
from ._formats import Columns, File, Hdf5, format_of
from ._library import BY_JET
from ._messages import Error


@dataclass
class Layout:
    """A kind of file, known by one of its columns."""

    sign: str
    collection: str
    events: bool = False
    metric: str | None = None
    weight: str | None = None
    radius: float | None = None  # of its jets


_LAYOUTS = (
    Layout("Particle.Status", "Particle", events=True, weight="Event.Weight"),  # Delphes
    Layout("Event.Weight", "Particle", events=True, weight="Event.Weight"),  # without its record
    Layout("PFCands_pt", "PFCands", events=True, metric="pp", weight="genWeight"),  # PFNano
    Layout("nJet", "PFCands", events=True, metric="pp", weight="genWeight"),  # other NanoAOD
    Layout("part_px", "part", metric="pp", radius=0.8),  # JetClass
    Layout(f"{Hdf5.OLYMPICS}.pt", Hdf5.OLYMPICS, events=True, metric="pp"),  # LHC Olympics
    Layout("particles.px", "particles"),  # as Jets.arrays gives them
)

# JetClass flags five kinds of particle. These are the ids that particle flow gives to each when it
# has the charge +1 or 0.
_FLAGS = {
    "isChargedHadron": 211,
    "isNeutralHadron": 130,
    "isPhoton": 22,
    "isElectron": -11,
    "isMuon": -13,
}
# CMS numbers the hadrons and photons of its forward calorimeter as if they were quarks.
_FORWARD = {1: 130, 2: 22}


def _members(names: list[str], collection: str) -> dict[str, str]:
    """The columns of a collection, by their names within it."""
    starts = tuple(collection + mark for mark in "._/") if collection else ("",)
    return {name[len(starts[0]) :]: name for name in names if name.startswith(starts)}


@dataclass
class ColumnarFile:
    """A ROOT, Parquet or HDF5 file, and the options that say what to read of it."""

    path: Path
    tree: str | None = None
    collection: str | None = None
    columns: Mapping[str, str] | None = None
    events: bool | None = None
    layout: Layout = field(init=False)
    roles: dict[str, str] = field(init=False)
    flags: dict[str, int] = field(init=False)

    def __post_init__(self) -> None:
        self.name, self.path = os.fspath(self.path), os.path.abspath(self.path)
        with self._open() as file:
            names = file.names
        self.layout = next((one for one in _LAYOUTS if one.sign in names), Layout("", ""))
        self._choose_columns(names)
        if self.events is None:
            self.events = self.layout.events or "status" in self.roles

    @contextmanager
    def _open(self) -> Iterator[File]:
        """The libraries raise errors of many kinds at a damaged file."""
        kind = format_of(self.path)
        if not kind:
            raise Error(f"{self.name}: there is no ROOT, Parquet or HDF5 file of this name")
        try:
            with closing(kind(os.fspath(self.path), self.tree)) as file:
                yield file
        except (Error, ImportError, MemoryError):
            raise
        except Exception as error:
            raise Error(f"{self.name} cannot be read; is it damaged or cut off? {error}") from error

    def _choose_columns(self, names: list[str]) -> None:
        if not isinstance(self.columns, Mapping | None):
            raise Error(f"{self.name}: columns must map roles to names, as in {{'px': 'jet_px'}}")
        chosen = read_mapping(self.columns or {})
        members = (
            {}
            if has_momentum(chosen)
            else _members(names, self.collection or self.layout.collection)
        )
        found = {
            role: members[name] for role, name in roles_of(members).items() if role not in BY_JET
        }
        by_jet = {"parton": "parton", "weight": self.layout.weight or "weight"}
        self.roles = found | {role: name for role, name in by_jet.items() if name in names} | chosen
        if self.roles.get("charge") == "Particle.Charge" and "charge" not in chosen:
            del self.roles["charge"]  # Delphes makes it of the id, rounded, or -999 if it cannot
        self.flags = {members[flag]: id for flag, id in _FLAGS.items() if flag in members}
        missing = [name for name in self.roles.values() if name not in names]
        if missing or not has_momentum(self.roles):
            fault = f"there is no column {listed(missing)}" if missing else "found no particles"
            raise Error(
                f"{self.name}: {fault}. Name their collection with the option collection, or each "
                "column with the option columns: px, py, pz, E or pt, eta, phi, mass, and perhaps "
                f"pdgid, charge, status, parton, weight. The file holds: {listed(names)}"
            )
        if not self.layout.sign or self.layout.collection == "particles":
            note_unused_weights(self.name, names, self.roles)

    def _mend_ids(self, arrays: Arrays, chunk: Columns) -> None:
        columns = arrays.columns
        if self.roles.get("pdgid") == "PFCands_pdgId":
            for code, pdgid in _FORWARD.items():
                columns["pdgid"] = np.where(columns["pdgid"] == code, pdgid, columns["pdgid"])
        elif len(self.flags) == len(_FLAGS) and "charge" in columns and "pdgid" not in columns:
            ids = sum(pdgid * in_a_row(name, chunk[name])[1] for name, pdgid in self.flags.items())
            columns["pdgid"] = np.where(columns["charge"] < 0, -ids, ids)

    def _arrays_of(self, chunk: Columns) -> Arrays:
        arrays = flatten({role: chunk[name] for role, name in self.roles.items()})
        self._mend_ids(arrays, chunk)
        return arrays

    def read(self) -> Iterator[Arrays]:
        """The file, chunk by chunk. The first is empty, and shows the columns with no reading."""
        names = [*dict.fromkeys(self.roles.values()), *self.flags]
        yield self._arrays_of(dict.fromkeys(names, np.zeros((0, 0))))
        with self._open() as file:
            yield from map(self._arrays_of, file.chunks(names))
