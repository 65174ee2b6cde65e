"""What several test files need: other processes, and answers that do not come from gff."""

import os
import subprocess
import sys
from pathlib import Path

import awkward as ak
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ["GFF_LIBRARY"]).with_name("gff")


def run(*command, **options):
    """The output of a command, which must succeed."""
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def python(code, *arguments):
    return run(sys.executable, "-c", code, *arguments)


def weighted_fraction(hardness, kappa, weights=1):
    """The sum over each jet of w z^kappa."""
    hardness = ak.values_astype(hardness, np.float64)
    return ak.to_numpy(ak.sum(weights * (hardness / ak.sum(hardness, axis=1)) ** kappa, axis=1))


def toy_particles(count, seed=1, most=30):
    """Jets of pions and photons, with both forms of each momentum."""
    random = np.random.default_rng(seed)
    counts = random.integers(1, most, count)
    size = counts.sum()
    pt, eta, phi = random.exponential(10, size), *random.normal(1, 0.2, (2, size))
    charge = random.integers(-1, 2, size)
    mass, pz = 0.14 * abs(charge), pt * np.sinh(eta)
    fields = {"px": pt * np.cos(phi), "py": pt * np.sin(phi), "pz": pz}
    fields |= {"E": np.sqrt(pt**2 + pz**2 + mass**2), "pt": pt, "eta": eta, "phi": phi}
    fields |= {"mass": mass, "charge": charge, "pdgid": np.where(charge, 211 * charge, 22)}
    return ak.unflatten(ak.zip(fields), counts)
