"""Calls of the Lua interface, with Python's values for Lua's.

Options go through unread, so that Lua alone checks them, and a new one needs nothing here.
"""

import ctypes
import keyword
import numbers
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar, overload

import numpy as np
import numpy.typing as npt

from . import _runtime
from ._library import FUNCTION, FlatJets, Kind, Value
from ._messages import Error

T = TypeVar("T")
Array = npt.NDArray[np.float64]
Energy = float | str
Parton = int | str
Path = str | os.PathLike[str]


class Object:
    """Something that gff has made. It never changes, and prints as a summary."""

    _classes: ClassVar[dict[str, type["Object"]]] = {}
    _pointer = 0

    def __init_subclass__(cls, lua: str) -> None:
        Object._classes[lua] = cls

    def __init__(self) -> None:
        raise TypeError(f"{type(self).__name__} objects are made by gff's functions")

    def __del__(self, free: Callable[[int], None] = _runtime.unwanted.append) -> None:
        free(self._pointer)

    def __repr__(self) -> str:
        return _fetch("gff_summary", self._pointer)

    def __copy__(self) -> "Object":
        return self

    def __deepcopy__(self, _: object) -> "Object":
        return self

    def __reduce__(self) -> Any:
        raise TypeError(f"a gff {type(self).__name__} cannot be pickled")

    def _call(self, name: str | None, /, *arguments: object, **options: object) -> Any:
        return _one(results(self, name, *arguments, *([table(options)] if options else [])))


class Field(Generic[T]):
    """A field of the Lua object, under the same name."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = _lua_name(name)

    @overload
    def __get__(self, instance: None, owner: type) -> "Field[T]": ...
    @overload
    def __get__(self, instance: Object, owner: type) -> T: ...
    def __get__(self, instance: Object | None, owner: type) -> Any:
        return self if instance is None else get(instance, self._name)

    def __set__(self, instance: Object, value: object) -> None:
        raise AttributeError(f"cannot set '{self._name}': gff's objects never change once made")


class Function(Object, lua="function"):
    """A function of Lua's."""

    def __call__(self, *arguments: object) -> Any:
        return self._call(None, *arguments)


class Record(dict[Any, Any]):
    """A result with named parts, which are both items and attributes."""

    _object: Object | None = None  # where Lua's result has more to say than its items

    def __missing__(self, key: object) -> Any:
        value = get(self._object, str(key)) if self._object else None
        if value is None:
            raise KeyError(key)
        return value

    def __getattr__(self, name: str) -> Any:
        try:
            if not name.startswith("_"):
                return self[_lua_name(name)]
        except (KeyError, Error):
            pass
        raise AttributeError(f"there is no '{name}' here, only {', '.join(map(str, self))}")

    def __dir__(self) -> list[str]:
        return [key for key in self if isinstance(key, str)]

    def __repr__(self) -> str:
        summary = repr(self._object) if self._object else ""
        return summary if summary and ": 0x" not in summary else super().__repr__()

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(repr(self))

    def __reduce__(self) -> Any:
        return Record, (dict(self),)


@dataclass
class Table:
    """A Lua table that has both a list and options."""

    items: Iterable[object]
    options: Mapping[Any, object]


@dataclass
class Xhat:
    """A recursion that gff is to call."""

    function: Callable[[float, float, float], float]


@dataclass
class Chunk:
    """Jets as flat arrays, with what owns their memory."""

    flat: FlatJets
    owners: object


def _lua_name(name: str) -> str:
    """Python's keywords are written with an underscore: from_, lambda_."""
    return name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name


def table(options: Mapping[str, object], items: Iterable[object] = ()) -> Table:
    """Keyword arguments as a Lua table, after a list of items."""
    return Table(items, {_lua_name(name): value for name, value in options.items()})


def _encode_text(text: str | bytes | os.PathLike[str]) -> bytes:
    encoded = text.encode(errors="surrogateescape") if isinstance(text, str) else os.fsencode(text)
    if b"\0" in encoded:
        raise Error(f"a text for gff cannot hold a null character: {text!r}")
    return encoded


def _encode_table(given: Table, keep: list[object]) -> Value:
    items = [encode(item, keep) for item in given.items]
    for key, option in given.options.items():
        items.append(encode(option, keep))
        items[-1].key = _encode_text(str(key))
    array = (Value * len(items))(*items)
    keep.append(array)
    return Value(Kind.TABLE, data=ctypes.addressof(array), count=len(items))


def _encode_array(array: npt.NDArray[Any], keep: list[object]) -> Value:
    if array.ndim != 1 or array.dtype.kind != "f" or np.ma.is_masked(array) or not array.size:
        return encode(np.ma.filled(array, np.nan).tolist(), keep)
    doubles = np.ascontiguousarray(array, np.float64)
    keep.append(doubles)
    return Value(Kind.NUMBERS, data=doubles.ctypes.data, count=len(doubles))


def _encode_lent(thing: object, kind: Kind, **fields: object) -> Value:
    return Value(kind, context=_runtime.lend(thing), release=_runtime.release, **fields)


def encode(value: Any, keep: list[object]) -> Value:
    """A gff_value, whose memory lasts as long as `keep`."""
    keep.append(value)
    if isinstance(value, Record) and value._object:
        value = value._object
    match value:
        case None:
            return Value(Kind.NIL)
        case bool() | np.bool_():
            return Value(Kind.BOOLEAN, integer=int(value))
        case numbers.Integral() if abs(int(value)) < 2**63:
            return Value(Kind.INTEGER, integer=int(value))
        case numbers.Real():
            return Value(Kind.NUMBER, number=float(value))
        case str() | bytes() | os.PathLike():
            return Value(Kind.TEXT, text=_encode_text(value))
        case Object():
            return Value(Kind.OBJECT, object=value._pointer)
        case Xhat():
            return _encode_lent(value.function, Kind.XHAT, xhat=_runtime.call_xhat)
        case Chunk():
            return _encode_lent(value, Kind.ARRAYS, data=ctypes.addressof(value.flat))
        case Table():
            return _encode_table(value, keep)
        case Mapping():
            return _encode_table(Table((), value), keep)
    if hasattr(value, "__array__"):
        return _encode_array(np.asanyarray(value), keep)
    if callable(value):
        return _encode_lent(value, Kind.FUNCTION, function=_call_function)
    if isinstance(value, Iterable):
        return _encode_table(Table(value, {}), keep)
    raise TypeError(f"gff cannot take a {type(value).__name__}: {value!r}")


def _decode_object(value: Value) -> Object:
    made = object.__new__(Object._classes.get(value.text.decode(), Object))
    made._pointer = value.object
    return made


def _items(value: Value) -> Any:
    return (Value * value.count).from_address(value.data) if value.count else ()


def _decode_key(key: bytes) -> str | int:
    return int(key) if re.fullmatch(rb"-?\d+", key) else key.decode(errors="replace")


def _decode_table(value: Value) -> list[Any] | Record:
    items = _items(value)
    owner = _decode_object(value) if value.object else None
    if not items or items[0].key is None:
        return [decode(item) for item in items]
    ordered = sorted(items, key=lambda item: item.key)
    record = Record((_decode_key(item.key), decode(item)) for item in ordered)
    record._object = owner
    return record


def decode(value: Value) -> Any:
    """Lists of numbers become arrays, other lists lists, and tables with names records."""
    match value.kind:
        case Kind.BOOLEAN:
            return bool(value.integer)
        case Kind.INTEGER:
            return value.integer
        case Kind.NUMBER:
            return value.number
        case Kind.TEXT:
            return value.text.decode(errors="replace")
        case Kind.NUMBERS:
            _runtime.unwanted.extend([value.object] if value.object else [])
            return np.array((ctypes.c_double * value.count).from_address(value.data))
        case Kind.TABLE:
            return _decode_table(value)
        case Kind.OBJECT:
            return _decode_object(value)
        case Kind.FUNCTION | Kind.XHAT:
            return _runtime.lent[value.context]
    return None


# The memory of the last answer to gff, which reads it once the callback has returned.
_answer_memory: list[object] = []


def _give(answer: object, result: Any) -> None:
    keep: list[object] = []
    result[0] = value = encode(answer, keep)
    _answer_memory[:] = keep, value


def _answer(context: int, arguments: Any, count: int, result: Any) -> None:
    _give(_runtime.lent[context](*[decode(arguments[i]) for i in range(count)]), result)


def _refuse(text: str, context: int, arguments: Any, count: int, result: Any) -> None:
    _give(text.replace("\0", ""), result)


_call_function = FUNCTION(_runtime.guarded(_answer, _refuse))


def _fetch(function: str, *arguments: object) -> Any:
    """Calls a function of gff.h whose last argument takes a gff_value."""
    value = Value()
    return _runtime.enter(function, *arguments, value, read=lambda: decode(value))


def _one(values: list[Any]) -> Any:
    return tuple(values) if len(values) > 1 else values[0] if values else None


def results(target: Object | None, name: str | None, *arguments: object) -> list[Any]:
    """All that gff_call gives."""
    keep: list[object] = []
    array = (Value * len(arguments))(*[encode(argument, keep) for argument in arguments])
    pointer = target._pointer if target else None
    return _fetch("gff_call", pointer, name and name.encode(), array, len(arguments)) or []


def call(name: str, /, *arguments: object, **options: object) -> Any:
    """gff.NAME(arguments, options). Several results come as a tuple."""
    return _one(results(None, name, *arguments, *([table(options)] if options else [])))


def get(target: Object | None, name: str) -> Any:
    """A field of an object, or of gff."""
    return _fetch("gff_get", target._pointer if target else None, _encode_text(name))


def stream(name: str, chunks: Callable[[], Iterable[Chunk]]) -> Object:
    """What gff.jets and gff.events take in place of a path. `chunks` is called for each pass."""

    def start() -> Callable[[], Chunk | None]:
        iterator = iter(chunks())
        return lambda: next(iterator, None)

    return _fetch("gff_stream_new", _encode_text(name), encode(start, []))
