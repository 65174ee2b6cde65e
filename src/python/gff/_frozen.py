"""Copies of Python functions that keep the variables they use as they are now."""

import copy
import functools
import sysconfig
from collections.abc import Callable, Iterator, Mapping
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


class _Freezer:
    def __init__(self, root: object, substitutes: Mapping[int, object]) -> None:
        self.home = getattr(root, "__globals__", None)
        self.copies: dict[int, Any] = dict(substitutes)

    def copy(self, value: Any) -> Any:
        if id(value) not in self.copies:
            self.copies[id(value)] = value  # for what holds itself
            self.copies[id(value)] = self.new_copy(value)
            self.copies[-id(value)] = value  # so that its id is not used again
        return self.copies[id(value)]

    def new_copy(self, value: Any) -> Any:
        if isinstance(value, FunctionType):
            installed = value.__code__.co_filename.startswith((*_INSTALLED, "<frozen"))
            is_own = value.__globals__ is self.home or not installed
            return self.function(value) if is_own else value
        if isinstance(value, MethodType):
            return MethodType(self.copy(value.__func__), self.copy(value.__self__))
        if isinstance(value, functools.partial):
            function, arguments = self.copy(value.func), self.copy(value.args)
            return functools.partial(function, *arguments, **self.copy(value.keywords))
        if type(value) in (list, tuple):
            return type(value)(map(self.copy, value))
        if type(value) is dict:
            return {key: self.copy(item) for key, item in value.items()}
        try:
            return value if isinstance(value, ModuleType) else copy.deepcopy(value)
        except (TypeError, copy.Error):  # such as an open file
            return value

    def function(self, old: FunctionType) -> FunctionType:
        if id(old.__globals__) not in self.copies:
            self.copies[id(old.__globals__)] = {"__name__": old.__module__}
        scope, closure = self.copies[id(old.__globals__)], old.__closure__ or ()
        unseen = [cell for cell in closure if id(cell) not in self.copies]
        self.copies.update({id(cell): CellType() for cell in unseen})
        cells = tuple(self.copies[id(cell)] for cell in closure)
        new = self.copies[id(old)] = FunctionType(old.__code__, scope, old.__name__, None, cells)
        new.__defaults__ = self.copy(old.__defaults__)
        new.__kwdefaults__ = self.copy(old.__kwdefaults__)
        new.__dict__.update(self.copy(old.__dict__))
        for cell in unseen:
            if cell != CellType():
                self.copies[id(cell)].cell_contents = self.copy(cell.cell_contents)
        for name in _names(old.__code__):
            for source in (old.__globals__, old.__builtins__):
                if name in source and name not in scope:
                    scope[name] = self.copy(source[name])
        return new


def frozen(
    function: Callable[..., Any], substitutes: Mapping[int, object] | None = None
) -> Callable[..., Any]:
    """The function, with copies of its globals, its closure and the functions that it calls.

    Modules, classes and the functions of installed packages are shared. `substitutes` gives what
    to use in place of the things with those ids.
    """
    if isinstance(type(function).__call__, FunctionType):
        function = function.__call__  # type: ignore[operator]
    return _Freezer(function, substitutes or {}).copy(function)
