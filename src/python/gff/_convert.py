"""A columnar file as text that the gff program reads from a pipe.

A generator's events become HepMC, which can carry their hard partons. All else becomes a table.
"""

from collections.abc import Iterator
from typing import TextIO

import numpy as np

from ._arrays import Arrays, Numbers
from ._layouts import ColumnarFile
from ._library import ANY_QUARK, BY_JET, MOMENTUM

_FINAL, _HARD = 1, 23  # statuses, as in gff_flat_jets
_HEPMC_COLUMNS = ("pdgid", "px", "py", "pz", "e", "status")


def _cells(values: Numbers) -> list[str]:
    """With the digits to be read back exactly. A table leaves an unknown value empty."""
    return ["" if value != value else repr(value) for value in values.tolist()]


def _chunks(file: ColumnarFile, statuses: tuple[int, ...]) -> Iterator[tuple[int, Arrays]]:
    """Each chunk with no padding and only these statuses, after the number of its first entry."""
    first = 0
    for arrays in file.read():
        if arrays.offsets is None:
            arrays.keep(arrays.moving())
        if "status" in arrays.columns:
            arrays.keep(np.isin(arrays.columns["status"], statuses))
        yield first, arrays
        first += arrays.count


def _table_rows(first: int, arrays: Arrays, roles: list[str]) -> Iterator[str]:
    cells = [_cells(np.arange(first, first + arrays.count))]
    for role in roles:
        cells.append(_cells(arrays.columns[role]))
        if role == "parton":
            cells[-1] = ["quark" if cell == str(ANY_QUARK) else cell for cell in cells[-1]]
    counts = arrays.counts()
    for i, role in enumerate(["entry", *roles]):
        if role in ("entry", *BY_JET):
            cells[i] = np.repeat(np.array(cells[i], object), counts).tolist()
    return (",".join(row) + "\n" for row in zip(*cells))


def _write_table(file: ColumnarFile, out: TextIO) -> None:
    if file.layout.metric:
        out.write(f"# metric = {file.layout.metric}\n")
    if file.events:
        out.write("# holds = events\n")
    for place, (first, arrays) in enumerate(_chunks(file, (_FINAL,))):
        roles = [role for role in (*BY_JET, "pdgid", "charge", *MOMENTUM) if role in arrays.columns]
        if place == 0:
            out.write(",".join(["event" if file.events else "jet", *roles]) + "\n")
        out.writelines(_table_rows(first, arrays, roles))


def _write_hepmc(file: ColumnarFile, out: TextIO) -> None:
    out.write("HepMC::Version 3.02.05\nHepMC::Asciiv3-START_EVENT_LISTING\n")
    for first, arrays in _chunks(file, (_FINAL, _HARD)):
        columns = arrays.columns
        px, py, pz, e = (columns[role].astype(float) for role in ("px", "py", "pz", "e"))
        mass = np.sqrt(np.maximum(e * e - px * px - py * py - pz * pz, 0))
        ids, statuses = columns["pdgid"].astype(int), columns["status"].astype(int)
        rows = zip(*map(_cells, (ids, px, py, pz, e, mass, statuses)))
        weights = _cells(columns.get("weight", np.ones(arrays.count)))
        for i, count in enumerate(arrays.counts()):
            out.write(f"E {first + i} 0 {count}\nU GEV MM\nW {weights[i]}\n")
            out.writelines(f"P {k + 1} 0 {' '.join(next(rows))}\n" for k in range(count))
    out.write("HepMC::Asciiv3-END_EVENT_LISTING\n")


def convert(file: ColumnarFile, out: TextIO) -> None:
    is_record = file.events and set(file.roles) - {"weight"} == set(_HEPMC_COLUMNS)
    (_write_hepmc if is_record else _write_table)(file, out)
