"""Stand-ins for z, x1 and x2, which write down what is done to them as a formula of gff's."""

from __future__ import annotations

import dis
import functools
import math
import numbers
import sys
from collections.abc import Callable
from types import CodeType, FrameType, SimpleNamespace
from typing import Any

import numpy as np


class Untraceable(BaseException):
    """Says why. It is no Exception, so that the traced function does not catch it by chance."""


@functools.lru_cache
def _catches_errors(code: CodeType) -> bool:
    names = [instruction.opname for instruction in dis.get_instructions(code)]
    handlers = names.count("PUSH_EXC_INFO") - names.count("WITH_EXCEPT_START")
    return handlers > 0 or "SETUP_FINALLY" in names


class Tape:
    """The definitions of a formula, and the way that the running call takes at each `if`."""

    # As for Lua functions; see gff-observables(3).
    MAX_OPERATIONS, MAX_PATHS = 4096, 256

    def __init__(self) -> None:
        self.names: dict[str, str] = {}  # of each expression
        self.path: dict[str, bool] = {}  # the answer to each condition, in the order asked
        self.uses_numpy = False
        self.caller: FrameType | None = None

    def name(self, expression: str) -> str:
        if len(self.names) > self.MAX_OPERATIONS:
            raise Untraceable("it has too many operations")
        return self.names.setdefault(expression, f"traced{len(self.names)}")

    def decide(self, condition: str) -> bool:
        if len(self.path) > self.MAX_PATHS:
            raise Untraceable("it has too many ways through its branches")
        return self.path.setdefault(condition, True)

    def refuse_handlers(self) -> None:
        """A stand-in raises nothing where a number would, as on dividing by zero."""
        frame: FrameType | None = sys._getframe()
        while frame and frame is not self.caller:
            if _catches_errors(frame.f_code):
                raise Untraceable("it has a `try`")
            frame = frame.f_back


def text_of(value: object) -> str:
    """A stand-in or a number, as it stands in a formula."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, StandIn):
        return value.text
    if not isinstance(value, numbers.Real | np.bool_):
        raise Untraceable(f"it uses a {type(value).__name__} where a number is expected")
    return "(inf - inf)" if math.isnan(value) else f"({float(value)!r})"


def _operation(form: str, condition: bool = False) -> Callable[..., StandIn]:
    def apply(*operands: object) -> StandIn:
        tape = next(operand.tape for operand in operands if isinstance(operand, StandIn))
        tape.refuse_handlers()
        tape.uses_numpy |= any(isinstance(operand, np.generic) for operand in operands)
        return StandIn(tape, tape.name(form.format(*map(text_of, operands))), condition)

    return apply


def _swapped(operation: Callable[..., StandIn]) -> Callable[..., StandIn]:
    return lambda self, other: operation(other, self)


def _is_condition(value: object) -> bool:
    return isinstance(value, bool | np.bool_) or isinstance(value, StandIn) and value.is_condition


def _add(a: Any, b: Any) -> StandIn:
    total = _operation("{0} + {1}")(a, b)
    if total.tape.uses_numpy and _is_condition(a) and _is_condition(b):
        raise Untraceable("it adds comparisons, which NumPy and Python do differently")
    return total


def _bitwise(logical: Callable[..., StandIn]) -> Callable[..., StandIn]:
    def apply(*operands: object) -> StandIn:
        if not all(map(_is_condition, operands)):
            raise Untraceable("it uses the bits of a number")
        return logical(*operands)

    return apply


_SAME = ["sqrt", "exp", "log", "log2", "log10", "sin", "cos", "tan", "sinh", "cosh", "tanh"]
_COMPARISONS = {
    "less": "{0} < {1}",
    "less_equal": "{0} <= {1}",
    "greater": "{0} > {1}",
    "greater_equal": "{0} >= {1}",
    "equal": "{0} == {1}",
    "not_equal": "{0} != {1}",
    "logical_and": "{0} != 0 and {1} != 0",
    "logical_or": "{0} != 0 or {1} != 0",
    "logical_not": "{0} == 0",
}
# By the names of NumPy's ufuncs. Those that gff lacks are written so as to keep their digits.
_FORMS = {name: name + "({0})" for name in [*_SAME, "floor", "ceil", "sign"]} | {
    "subtract": "{0} - {1}",
    "multiply": "{0} * {1}",
    "divide": "{0} / {1}",
    "power": "{0} ^ {1}",
    "float_power": "{0} ^ {1}",
    "remainder": "{0} % {1}",
    "floor_divide": "floor(({0} - {0} % {1}) / {1} + 0.5)",
    "fmod": "fmod({0}, {1})",
    "negative": "-{0}",
    "positive": "{0}",
    "absolute": "abs({0})",
    "fabs": "abs({0})",
    "trunc": "{0} < 0 ? ceil({0}) : floor({0})",
    "rint": "{0} % 2 == 0.5 ? floor({0}) : {0} - floor({0}) < 0.5 ? floor({0}) : ceil({0})",
    "minimum": "min({0}, {1})",
    "maximum": "max({0}, {1})",
    "fmin": "{0} == {0} ? min({0}, {1}) : {1}",
    "fmax": "{0} == {0} ? max({0}, {1}) : {1}",
    "square": "{0} ^ 2",
    "reciprocal": "1 / {0}",
    "cbrt": "sign({0}) * abs({0}) ^ (1 / 3)",
    "hypot": "sqrt({0} ^ 2 + {1} ^ 2)",
    "exp2": "2 ^ {0}",
    "expm1": "tanh({0} / 2) * (exp({0}) + 1)",
    "log1p": "1 + {0} == 1 ? {0} : log(1 + {0}) * {0} / ((1 + {0}) - 1)",
    "arcsin": "asin({0})",
    "arccos": "acos({0})",
    "arctan": "atan({0})",
    "arctan2": "atan2({0}, {1})",
    "heaviside": "{0} == 0 ? {1} : max(sign({0}), 0)",
}
OPERATIONS = {name: _operation(form) for name, form in _FORMS.items()}
OPERATIONS |= {name: _operation(form, condition=True) for name, form in _COMPARISONS.items()}
OPERATIONS |= {
    "add": _add,
    "bitwise_and": _bitwise(OPERATIONS["logical_and"]),
    "bitwise_or": _bitwise(OPERATIONS["logical_or"]),
}


def _where(condition: Any, yes: object, no: object) -> object:
    if not isinstance(condition, StandIn):
        return yes if condition else no
    both = _is_condition(yes) and _is_condition(no)
    return _operation("{0} ? {1} : {2}", both)(condition.as_condition(), yes, no)


def _clip(value: Any, low: Any, high: Any) -> Any:
    value = value if low is None else np.maximum(value, low)
    return value if high is None else np.minimum(value, high)


class StandIn:
    """A number that is known only by its formula."""

    def __init__(self, tape: Tape, text: str, is_condition: bool = False) -> None:
        self.tape, self.text, self.is_condition = tape, text, is_condition

    def as_condition(self) -> StandIn:
        return self if self.is_condition else OPERATIONS["not_equal"](self, 0)

    def __bool__(self) -> bool:
        return self.tape.decide(self.as_condition().text)

    def __float__(self) -> float:
        raise Untraceable("it hands a value to a function that needs a true number")

    def __hash__(self) -> int:
        raise Untraceable("it looks something up by a value")

    def __format__(self, _: str) -> str:
        raise Untraceable("it turns a value into text")

    def __repr__(self) -> str:
        return format(self)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if ufunc.__name__ not in OPERATIONS or method != "__call__" or options:
            raise Untraceable(f"it uses the ufunc {ufunc.__name__}")
        self.tape.uses_numpy = True
        return OPERATIONS[ufunc.__name__](*inputs)

    def __array_function__(self, function: Any, _: object, inputs: Any, options: Any) -> Any:
        known: dict[Any, Callable[..., Any]] = {np.where: _where, np.clip: _clip}
        if function not in known or options:
            raise Untraceable(f"it uses numpy.{function.__name__}")
        self.tape.uses_numpy = True
        return known[function](*inputs)


_ARITHMETIC = {"add": "add", "sub": "subtract", "mul": "multiply", "truediv": "divide"}
_ARITHMETIC |= {"pow": "power", "mod": "remainder", "floordiv": "floor_divide"}
_ARITHMETIC |= {"and": "bitwise_and", "or": "bitwise_or"}
_OTHERS = {"lt": "less", "le": "less_equal", "gt": "greater", "ge": "greater_equal"}
_OTHERS |= {"eq": "equal", "ne": "not_equal", "neg": "negative", "pos": "positive"}
_OTHERS |= {"abs": "absolute", "floor": "floor", "ceil": "ceil", "trunc": "trunc"}
for _method, _name in (_ARITHMETIC | _OTHERS).items():
    setattr(StandIn, f"__{_method}__", OPERATIONS[_name])
for _method, _name in _ARITHMETIC.items():
    setattr(StandIn, f"__r{_method}__", _swapped(OPERATIONS[_name]))


def _substitute(original: Any, operation: Callable[..., Any], counts: range) -> Callable[..., Any]:
    """`original`, but `operation` where that many arguments are given, and one is a stand-in."""

    def either(*arguments: Any, **options: Any) -> Any:
        traced = any(isinstance(argument, StandIn) for argument in arguments)
        if traced and len(arguments) in counts and not options:
            return operation(*arguments)
        return original(*arguments, **options)

    return either


def _folded(original: Any, name: str) -> Callable[..., Any]:
    pairwise = _substitute(original, OPERATIONS[name], range(2, 3))
    return _substitute(original, lambda *all: functools.reduce(pairwise, all), range(2, 1000))


def _substitutes() -> dict[int, object]:
    """For `math` and the built-in functions, by their ids."""
    names = {name: name for name in _FORMS if hasattr(math, name) and name != "remainder"}
    names |= {"pow": "power", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
    names |= {"atan2": "arctan2"}
    own = {}
    for name, ufunc in names.items():
        count = getattr(np, ufunc).nin
        own[name] = _substitute(getattr(math, name), OPERATIONS[ufunc], range(count, count + 1))
    own["log"] = _substitute(own["log"], _operation("log({0}) / log({1})"), range(2, 3))
    found: dict[int, object] = {id(getattr(math, name)): one for name, one in own.items()}
    for builtin, ufunc in ((float, "positive"), (int, "trunc"), (round, "rint")):
        found[id(builtin)] = _substitute(builtin, OPERATIONS[ufunc], range(1, 2))
    found[id(min)], found[id(max)] = _folded(min, "minimum"), _folded(max, "maximum")
    return found | {id(math): SimpleNamespace(**vars(math) | own)}


SUBSTITUTES = _substitutes()
