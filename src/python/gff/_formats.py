"""ROOT, Parquet and HDF5 files, as named columns that are read a few megabytes at a time."""

import importlib
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from types import ModuleType
from typing import Any

from ._columns import listed
from ._messages import Error

# Of the columns in use. Large enough that the libraries' cost for each call does not show, and
# small beside the memory that importing them takes.
_CHUNK_BYTES = 4 << 20

Columns = dict[str, Any]


def need(package: str, why: str) -> ModuleType:
    """An optional package."""
    try:
        return importlib.import_module(package)
    except ImportError as error:
        name = package.split(".")[0]
        raise ImportError(f"{why} needs {name}: pip install {name}") from error


def _pick(records: Any, name: str) -> Any:
    """A field whose name has dots, or one within another."""
    if name in records.fields:
        return records[name]
    outer, inner = name.split(".", 1)
    return _pick(records[outer], inner)


class File:
    """An open file: the names of its columns, and their values chunk by chunk."""

    names: list[str]
    _file: Any

    def chunks(self, names: list[str]) -> Iterable[Columns]:
        raise NotImplementedError

    def close(self) -> None:
        self._file.close()


class Root(File):
    """One TTree or RNTuple."""

    def __init__(self, path: str, tree: str | None) -> None:
        self._file = need("uproot", "reading ROOT").open({path: None}, array_cache=None)
        kinds = self._file.classnames(cycle=False)
        trees = [name for name, kind in kinds.items() if kind.endswith(("TTree", "RNTuple"))]
        usual = [name for name in trees if name in ("Delphes", "Events")]
        choices = [name for name in trees if name == tree] if tree else usual or trees
        if len(choices) != 1:
            self.close()
            raise Error(
                f"{path}: choose a tree with the option tree; it has {listed(trees or kinds)}"
            )
        self._tree = self._file[choices[0]]
        self.names = self._tree.keys(full_paths=kinds[choices[0]] != "TTree")

    def chunks(self, names: list[str]) -> Iterator[Columns]:
        step = self._tree.num_entries_for(_CHUNK_BYTES, filter_name=names)
        for records in self._tree.iterate(filter_name=names, step_size=step or 1):
            yield {name: _pick(records, name) for name in names}


class Parquet(File):
    def __init__(self, path: str, _: str | None) -> None:
        self._awkward = need("awkward", "reading Parquet")
        parquet = need("pyarrow.parquet", "reading Parquet")
        # Without a buffer of its own, Arrow would read each row group whole.
        self._file = parquet.ParquetFile(path, buffer_size=1 << 20, pre_buffer=False)
        self._paths = [self._file.schema.column(i).path for i in range(len(self._file.schema))]
        self.names = [self._name(path) for path in self._paths]

    @staticmethod
    def _name(path: str) -> str:
        return path.replace(".list.item", "").replace(".list.element", "").lstrip(".")

    def _rows_in_chunk(self, places: list[int]) -> int:
        meta = self._file.metadata
        groups = map(meta.row_group, range(meta.num_row_groups))
        values = sum(group.column(i).num_values for group in groups for i in places)
        return max(1, _CHUNK_BYTES // 8 * meta.num_rows // max(values, 1))

    def chunks(self, names: list[str]) -> Iterator[Columns]:
        places = [self.names.index(name) for name in names]
        rows, paths = self._rows_in_chunk(places), [self._paths[i] for i in places]
        for batch in self._file.iter_batches(rows, columns=paths, use_threads=False):
            columns = {
                name: self._awkward.from_arrow(getattr(column, "storage", column))
                for name, column in zip(batch.schema.names, batch.columns)
            }
            records = self._awkward.Array(columns)
            yield {name: _pick(columns.get("", records), name) for name in names}


class Hdf5(File):
    """A dataset is a column, and so is a field `data.pt` of one, or a feature `data[0]`."""

    # pandas's block of the LHC Olympics: 700 triples (pt, eta, phi), and perhaps a label.
    OLYMPICS, OLYMPIC_WIDTH = "df/block0_values", 2100

    def __init__(self, path: str, _: str | None) -> None:
        self._h5py = need("h5py", "reading HDF5")
        with suppress(ImportError):
            importlib.import_module("hdf5plugin")  # gives h5py more ways to decompress
        self._file = self._h5py.File(path, "r")
        self._parts: dict[str, tuple[str, Any]] = {}
        self._file.visititems(self._note)
        self.names = list(self._parts)

    def _note(self, name: str, data: Any) -> None:
        if not isinstance(data, self._h5py.Dataset) or not data.shape:
            return
        if data.dtype.names:
            self._parts |= {f"{name}.{field}": (name, field) for field in data.dtype.names}
        elif data.ndim == 3:
            self._parts |= {f"{name}[{i}]": (name, (..., i)) for i in range(data.shape[2])}
        elif name == self.OLYMPICS and data.shape[-1] - self.OLYMPIC_WIDTH in (0, 1):
            for i, part in enumerate(("pt", "eta", "phi")):
                self._parts[f"{name}.{part}"] = name, (..., slice(i, self.OLYMPIC_WIDTH, 3))
        else:
            self._parts[name] = name, ...

    def _read(self, name: str, rows: slice) -> Any:
        try:
            return self._file[name][rows]
        except OSError:
            need("hdf5plugin", f"the compression of {name} probably")
            raise

    def chunks(self, names: list[str]) -> Iterator[Columns]:
        parts = {name: self._parts[name] for name in names}
        datasets = {name: self._file[name] for name, _ in parts.values()}
        count = max(map(len, datasets.values()))
        rows = max(1, _CHUNK_BYTES * count // max(sum(d.nbytes for d in datasets.values()), 1))
        for first in range(0, count, rows):
            blocks = {name: self._read(name, slice(first, first + rows)) for name in datasets}
            yield {name: blocks[dataset][index] for name, (dataset, index) in parts.items()}


def format_of(path: object) -> type[Root | Parquet | Hdf5] | None:
    """By the file's content. None for anything else, such as a pipe, which is left unread."""
    if not isinstance(path, str | os.PathLike) or not os.path.isfile(path):
        return None
    with suppress(OSError), open(path, "rb") as file:
        head = file.read(5)
        for magic, kind in ((b"root\0", Root), (b"PAR1", Parquet), (b"\x89HDF", Hdf5)):
            if head.startswith(magic):
                return kind
        for user_block in (512 << i for i in range(12)):  # HDF5 may start at any power of two
            file.seek(user_block)
            if file.read(8) == b"\x89HDF\r\n\x1a\n":
                return Hdf5
    return None
