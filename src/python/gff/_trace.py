"""From a Python function of (z, x1, x2) to a formula, which gff compiles like any other.

The function is called on stand-ins, once for each way through its branches.
"""

import functools
import inspect
import itertools
import math
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ._bridge import Record, Xhat, call
from ._frozen import frozen
from ._messages import Error, Note, warn
from ._standin import SUBSTITUTES, StandIn, Tape, Untraceable, text_of

# Where a formula is tried against its function: soft and hard, negative, zero, whole and not.
_SHARES = (1e-6, 0.137, 0.5, 0.81)
_VALUES = (-1.7, 0.0, 0.023, 0.61, 1.0, 5.3)
# Room for the rounding of library functions, beside values of order 1.
_TOLERANCE = 1e-13


def with_params(
    function: Callable[..., Any], params: Mapping[str, Any]
) -> "functools.partial[Any]":
    """A function of (z, x1, x2). It takes the parameters by name, or as one fourth argument."""
    others = list(inspect.signature(function).parameters.values())[3:]
    if any(other.kind == other.VAR_KEYWORD for other in others):
        return functools.partial(function, **params)
    named = {other.name: params[other.name] for other in others if other.name in params}
    if not named and others and others[0].default is others[0].empty:
        named = {others[0].name: Record(params)}
    return functools.partial(function, **named)


class _Tracer:
    def __init__(self, function: Callable[..., Any], params: Iterable[str] = ()) -> None:
        self.tape, self.paths = Tape(), 0
        self.function = frozen(function, SUBSTITUTES)
        if params:
            self.function = with_params(self.function, {k: StandIn(self.tape, k) for k in params})

    def run(self, answers: dict[str, bool]) -> str:
        """The result with these answers, and with yes to any further condition."""
        self.paths += 1
        if self.paths > Tape.MAX_PATHS:
            raise Untraceable("it has too many ways through its branches")
        self.tape.path, self.tape.caller = dict(answers), sys._getframe()
        try:
            return text_of(self.function(*(StandIn(self.tape, x) for x in ("z", "x1", "x2"))))
        except Exception as error:
            raise Untraceable(f"on stand-ins it raises {error!r}") from None

    def explore(self, answers: dict[str, bool]) -> str:
        """The result over every path that starts with these answers."""
        result, path = self.run(answers), list(self.tape.path.items())
        while len(path) > len(answers):
            condition, _ = path.pop()
            otherwise = self.explore(dict(path) | {condition: False})
            if otherwise != result:
                result = self.tape.name(f"{condition} ? {result} : {otherwise}")
        return result

    def formula(self) -> str:
        result = self.explore({})
        return "".join(f"{name} = {text}; " for text, name in self.tape.names.items()) + result


def _compare(formula: str, function: Callable[..., Any], params: object = None) -> None:
    """A last guard against what tracing cannot see, such as a function that remembers its calls."""
    try:
        compiled = call("observable", xhat=formula, params=params)
    except Error as error:
        raise Untraceable(str(error)) from None
    for point in itertools.product(_SHARES, _VALUES, _VALUES):
        try:
            expected = math.ldexp(function(*point), 0)
        except (ArithmeticError, ValueError, TypeError):  # outside its domain
            continue
        try:
            agrees = abs(compiled.xhat(*point) - expected) <= _TOLERANCE * (1 + abs(expected))
            agrees &= math.isfinite(expected)
        except Error:
            agrees = not math.isfinite(expected)
        if not agrees:
            raise Untraceable("its values differ from its trace")


def recursion(function: Callable[..., Any]) -> str | Xhat:
    """What Lua is given for an xhat: its formula, or else a copy of the function, to be called."""
    try:
        with np.errstate(all="ignore"):
            formula = _Tracer(function).formula()
            _compare(formula, frozen(function))
        return formula
    except Untraceable as reason:
        warn(f"xhat will be called as it is, slowly and on one thread, since {reason}", Note)
        return Xhat(frozen(function))


def family(function: Callable[..., Any], ranges: Mapping[str, Any]) -> str:
    """The formula of an xhat with parameters, each of which has a range or a value."""
    try:
        with np.errstate(all="ignore"):
            formula = _Tracer(function, ranges).formula()
            middles = {name: float(np.mean(values)) for name, values in ranges.items()}
            _compare(
                formula, with_params(frozen(function), middles) if ranges else function, middles
            )
        return formula
    except Untraceable as reason:
        raise Error(f"gff.search needs an xhat that can be traced, but {reason}") from None
