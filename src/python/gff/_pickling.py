"""How observables and sets cross to another process.

A set goes as its file, and an observable as the file of a set of it. A function that has no
formula is not in such a file, so Lua keeps a recipe beside its observable: a Python function that
makes it again.
"""

import os
import pickle
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cloudpickle

from . import _runtime
from ._bridge import Object, call

_runtime.enter(
    "gff_run",
    b"""
    local recipes = setmetatable({}, {__mode = "k"})
    function keep_recipe(observable, recipe) recipes[observable] = recipe end
    function recipe_of(observable) return recipes[observable] end
    """,
    read=lambda: None,
)


def keep_recipe(observable: Object, recipe: Callable[[], Object]) -> None:
    call("keep_recipe", observable, recipe)


def has_recipe(value: object) -> bool:
    return isinstance(value, Object) and call("recipe_of", value) is not None


def _saved(thing: Any) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        thing.save(path := os.path.join(folder, "set.tsv"))
        return Path(path).read_bytes()


def _load(text: bytes, observable: Object | None = None) -> Any:
    with tempfile.NamedTemporaryFile(suffix=".tsv") as file:
        file.write(text)
        file.flush()
        return call("load", file.name, observable=observable)


def _observable_of(text: bytes) -> Object:
    return _load(text).observable


def _follow(recipe: bytes) -> Object:
    return pickle.loads(recipe)()


def reduce_observable(observable: Any) -> Any:
    if recipe := call("recipe_of", observable):
        return _follow, (cloudpickle.dumps(recipe),)
    if not observable.compiled or observable.weight is None:
        raise pickle.PicklingError(f"'{observable.name}' holds a function that Python did not give")
    return _observable_of, (_saved(observable.delta(mu=100, bins=1)),)


def reduce_set(set: Any) -> Any:
    return _load, (_saved(set), set.observable if has_recipe(set.observable) else None)
