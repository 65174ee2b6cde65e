"""src/gff.h, as ctypes sees it."""

import ctypes
import enum
import os
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from pathlib import Path

OK, FAILED = 0, 1
NO_PARTON, ANY_QUARK = 0, 81

# In the order of gff_flat_type, and of the fields of gff_flat_jets.
FLAT_TYPES = ("float64", "float32", "int32", "int64")
MOMENTUM = ("px", "py", "pz", "e", "pt", "eta", "rapidity", "phi", "mass")
BY_PARTICLE = (*MOMENTUM, "pdgid", "charge", "status")
BY_JET = ("parton", "weight")


class Kind(enum.IntEnum):
    """gff_kind."""

    NIL = 0
    BOOLEAN = 1
    INTEGER = 2
    NUMBER = 3
    TEXT = 4
    NUMBERS = 5
    TABLE = 6
    OBJECT = 7
    FUNCTION = 8
    XHAT = 9
    ARRAYS = 10


class FlatColumn(ctypes.Structure):
    _fields_ = [("data", c_void_p), ("type", c_int), ("stride", c_size_t)]


class FlatJets(ctypes.Structure):
    _fields_ = [
        ("count", c_size_t),
        ("offsets", c_void_p),
        ("width", c_size_t),
        *((name, FlatColumn) for name in BY_PARTICLE + BY_JET),
        ("events", c_int),
        ("metric", c_char_p),
    ]


class Value(ctypes.Structure):
    pass


FUNCTION = CFUNCTYPE(c_int, c_void_p, POINTER(Value), c_size_t, POINTER(Value))
XHAT = CFUNCTYPE(c_double, c_void_p, c_double, c_double, c_double)
RELEASE = CFUNCTYPE(None, c_void_p)
WATCHER = CFUNCTYPE(c_int, c_void_p, c_char_p, c_double)

Value._fields_ = [
    ("kind", c_int),
    ("key", c_char_p),
    ("integer", c_int64),
    ("number", c_double),
    ("text", c_char_p),
    ("data", c_void_p),
    ("count", c_size_t),
    ("object", c_void_p),
    ("function", FUNCTION),
    ("xhat", XHAT),
    ("context", c_void_p),
    ("release", RELEASE),
]

# What each takes after the runtime.
_ARGUMENTS: dict[str, list[object]] = {
    "gff_free": [c_void_p],
    "gff_watch": [WATCHER, c_void_p],
    "gff_run": [c_char_p],
    "gff_call": [c_void_p, c_char_p, POINTER(Value), c_size_t, POINTER(Value)],
    "gff_get": [c_void_p, c_char_p, POINTER(Value)],
    "gff_summary": [c_void_p, POINTER(Value)],
    "gff_stream_new": [c_char_p, POINTER(Value), POINTER(Value)],
    "gff_jets_to_arrays": [c_void_p, POINTER(FlatJets)],
    "gff_last_error": [],
    "gff_last_messages": [],
}


def _load() -> ctypes.CDLL:
    """Its symbols stay private, so that other packages may bring their own OpenMP and BLAS."""
    path = os.environ.get("GFF_LIBRARY") or str(Path(__file__).parent / "lib/libgff.so")
    try:
        loaded = ctypes.CDLL(path, mode=ctypes.RTLD_LOCAL)
    except OSError as error:
        raise ImportError(
            f"gff cannot load its library ({error}); install the package with pip, "
            "or set GFF_LIBRARY to the path of a libgff.so"
        ) from None
    for name, arguments in _ARGUMENTS.items():
        getattr(loaded, name).argtypes = [c_void_p, *arguments]
    loaded.gff_open.restype = c_void_p
    loaded.gff_last_error.restype = loaded.gff_last_messages.restype = c_char_p
    return loaded


library = _load()
