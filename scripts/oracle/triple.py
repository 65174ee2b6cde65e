"""The 1 -> 3 kernel of gff-nlo(7), from the angular integrals of triple.c.

The tree merges partons 1 and 2 first. Z = z1 + z2 = 1 - z3, and z = z1 / Z is below 1/2.
"""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from kernels import leading
from qcd import gauss


@cache
def compiled():
    """triple.c, as a library."""
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_name("triple.c"), f"{folder}/triple.so"
        flags = ["-O3", "-march=native", "-fopenmp", "-shared", "-fPIC"]
        subprocess.run(["cc", *flags, source, "-o", library, "-lm"], check=True)
        return ctypes.CDLL(library)


def pointer(array):
    return array.ctypes.data_as(ctypes.c_void_p)


def column_of(flavours):
    """Which of triple.c's sums belongs to three partons."""
    gluons, parent = flavours.count(0), sum(flavours)
    if gluons == 3:
        return 0
    if gluons == 2:
        return 1 + flavours.index(parent)
    if gluons == 1:
        return 10 + flavours.index(0)
    return 7 + flavours.index(-parent) if -parent in flavours else 4 + flavours.index(parent)


def outward(n, span):
    """A rule on (0, span) that crowds towards 0."""
    x, w = gauss(n)
    return span * x * x, 2 * span * x * w


def shares(logit, weight):
    """z, 1 - z and the weights in z, from a rule in ln(z / (1 - z))."""
    z, y = 1 / (1 + np.exp(-logit)), 1 / (1 + np.exp(logit))
    return z, y, weight * z * y


class Triple:
    """The 1 -> 3 kernel at the points (Z, z); z3 = 1 - Z."""

    def __init__(self, power, Z, z3, z, weight=1, order=10):
        self.Z, self.z3, self.z, self.weight = Z, z3, z, weight
        self.z1, self.z2 = Z * z, Z * (1 - z)
        points, (x, w) = np.stack([self.z1, self.z2, z3], -1), gauss(order)
        self.sums = np.zeros((len(Z), 14))
        compiled().regions(
            len(Z),
            pointer(points),
            ctypes.c_double(power),
            order,
            pointer(x),
            pointer(w),
            pointer(self.sums),
        )

    @classmethod
    def quadrature(cls, power, n, span):
        """z below 1/2; the rule in Z restarts where z3 passes z2 and z1."""
        (t, w), (x, v), rows = outward(n, span), gauss(n // 2), []
        for z, y, dz in zip(*shares(-t, w)):
            low, high = -np.log(y), -np.log(z)
            Z, z3, dZ = shares(
                np.r_[low - t, low + (high - low) * x, high + t], np.r_[w, (high - low) * v, w]
            )
            rows.append(np.stack([Z, z3, np.full_like(Z, z), dZ * dz])[:, z3 > np.exp(-span - 3)])
        return cls(power, *np.concatenate(rows, 1))

    def parts(self, f):
        """M, and the leading-order kernels of the two steps (None if 1 and 2 have no parent)."""
        M = self.Z * self.sums[:, column_of(f)]
        if f[0] and f[1] and f[0] != -f[1]:
            return M, None, None
        A, B = leading(f[0] + f[1], f[2], self.Z, self.z3), leading(f[0], f[1], self.z, 1 - self.z)
        return M - A[0] * B[0] * self.sums[:, 13], A, B

    def msbar(self, f):
        """K for the three flavours f, in the MS-bar scheme."""
        M, A, B = self.parts(f)
        return (
            M
            if A is None
            else M
            + A[1] * B[0]
            - A[0] * B[1]
            + 2 * A[0] * B[0] * np.log(self.z * (1 - self.z) / self.z3)
        )
