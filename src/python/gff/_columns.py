"""Which column is which: from the names that arrays and files use to those of gff_flat_jets."""

import re
from collections.abc import Iterable, Mapping

from ._library import BY_JET, BY_PARTICLE
from ._messages import Error, Note, warn

# Each part of a momentum, from the first choice to the last. The names of the `vector` package
# for any vector come late, since x, y, z and t often stand for a particle's vertex.
_TRANSVERSE = (
    {"px": "px", "py": "py"},
    {"pt": "pt", "phi": "phi"},
    {"px": "x", "py": "y"},
    {"pt": "rho", "phi": "phi"},
    {"px": "px", "py": "y"},
    {"px": "x", "py": "py"},
)
_LONGITUDINAL = ("pz:pz", "eta:eta", "rapidity:rapidity", "rapidity:rap", "theta:theta", "pz:z")
_TEMPORAL = ("e:e", "e:energy", "mass:mass", "mass:m", "e:t", "mass:tau")
_OTHERS = {
    "pdgid": ("pdgid", "pid", "pdg", "pdgcode"),
    "charge": ("charge", "q"),
    "status": ("status",),
    "parton": ("parton",),
    "weight": ("weight",),
}
ROLES = (*BY_PARTICLE, "theta", *BY_JET)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _first(choices: Iterable[str], names: Mapping[str, str]) -> dict[str, str]:
    pairs = (choice.split(":") for choice in choices)
    return next(({role: names[name]} for role, name in pairs if name in names), {})


def _momentum(names: Mapping[str, str]) -> dict[str, str]:
    across = next((pair for pair in _TRANSVERSE if set(pair.values()) <= set(names)), None)
    spare_y = ("rapidity:y",) if across and "pt" in across else ()
    along = _first(_LONGITUDINAL + spare_y, names)
    if not across or not along:
        return {}
    return {role: names[name] for role, name in across.items()} | along | _first(_TEMPORAL, names)


def roles_of(names: Iterable[str]) -> dict[str, str]:
    """The name to read for each role. It has no momentum unless the names give a whole one."""
    known = {_plain(name): name for name in names}
    found = _momentum(known)
    for role, choices in _OTHERS.items():
        found |= _first((f"{role}:{choice}" for choice in choices), known)
    return found


def has_momentum(roles: Mapping[str, object]) -> bool:
    return "px" in roles or "pt" in roles


def read_mapping(columns: Mapping[str, str]) -> dict[str, str]:
    """The user's option `columns`, by role. None of it may go unused."""
    roles = roles_of(columns)
    if unused := set(columns) - set(roles.values()):
        raise Error(
            f"columns: cannot use {', '.join(sorted(unused))}; give one whole momentum (px and py, "
            "or pt and phi; pz, eta or rapidity; perhaps E or mass), and any of "
            + ", ".join(_OTHERS)
        )
    return {role: columns[name] for role, name in roles.items()}


def note_unused_weights(owner: str, names: Iterable[str], roles: Mapping[str, str]) -> None:
    """Jets that all count alike would give no sign of a weight that was passed over."""
    unused = [name for name in names if re.search("weight|wgt", name, re.IGNORECASE)]
    if unused and "weight" not in roles:
        warn(
            f"{owner}: not using {listed(unused)}; the option columns can name one as the weight",
            Note,
        )


def listed(names: Iterable[str], most: int = 200) -> str:
    """Names for a message. Of very many, those of one collection are given as one."""
    names = list(names)
    if len(names) > most:
        names = list(dict.fromkeys(re.sub(r"([._]).*", r"\1*", name) for name in names))
    return ", ".join(names) or "nothing"
