"""Splitting functions of 1 -> 2, at one and two loops. Flavour 0 is the gluon, and y = 1 - z."""

import numpy as np
from scipy.special import spence

from qcd import CA, CF, NF, TF


def leading(a, b, z, y):
    """P and its order-epsilon part, for daughters a (share z) and b (share y)."""
    if a == 0 and b == 0:
        return 2 * CA * (z / y + y / z + z * y), 0 * z
    if b == 0:
        return CF * (1 + z * z) / y, -CF * y
    if a == 0:
        return CF * (1 + y * y) / z, -CF * z
    return TF * (z * z + y * y), -2 * TF * z * y


def timelike(x, y):
    """The two-loop time-like kernels below x = 1: valence, g -> one quark, and g -> g."""
    L = np.where(x > 0.5, np.log1p(-np.minimum(y, 0.9)), np.log(x))
    M, Tf, pi2 = np.log(y), TF * NF, np.pi**2
    S1, S2 = -spence(x), -2 * spence(1 + x) + L * L / 2 - 2 * L * np.log1p(x) - pi2 / 6
    qq, qg, gg = (1 + x * x) / y, x * x + y * y, 1 / y + 1 / x - 2 + x * y
    qq_, qg_, gg_ = (
        (1 + x * x) / (1 + x),
        x * x + (1 + x) ** 2,
        1 / (1 + x) - 1 / x - 2 - x * (1 + x),
    )
    minus = (
        CF
        * CF
        * (
            (2 * L * M + 1.5 * L - 2 * L * L) * qq
            - (3.5 + 1.5 * x) * L
            + (1 + x) * L * L / 2
            - 5 * y
        )
        + CF * CA * ((L * L / 2 + 11 / 6 * L + 67 / 18 - pi2 / 6) * qq + (1 + x) * L + 20 / 3 * y)
        - CF * Tf * ((2 / 3 * L + 10 / 9) * qq + 4 / 3 * y)
        - CF * (CF - CA / 2) * (2 * qq_ * S2 + 2 * (1 + x) * L + 4 * y)
    )
    quark = (
        Tf * Tf * (-8 / 3 - (16 / 9 + 8 / 3 * (L + M)) * qg)
        + CF
        * Tf
        * (
            -2
            + 3 * x
            + (8 * x - 7) * L
            - 4 * M
            + (1 - 2 * x) * L * L
            + (-4 * L * M - 2 * L * L - 2 * M + 2 * L - 2 * M * M + 16 * S1 + 2 * pi2 - 10) * qg
        )
        + CA
        * Tf
        * (
            -152 / 9
            + 166 / 9 * x
            - 40 / (9 * x)
            - (4 / 3 + 76 / 3 * x) * L
            + 4 * M
            + (2 + 8 * x) * L * L
            + 2 * qg_ * S2
            + (
                8 * L * M
                - L * L
                - 4 / 3 * L
                + 10 / 3 * M
                + 2 * M * M
                - 16 * S1
                - 7 / 3 * pi2
                + 178 / 9
            )
            * qg
        )
    ) / (2 * NF)
    gluon = (
        CF
        * Tf
        * (
            -4
            + 12 * x
            - 164 / 9 * x * x
            + 92 / (9 * x)
            + (10 + 14 * x + 16 / 3 * (x * x + 1 / x)) * L
            + 2 * (1 + x) * L * L
        )
        + CA
        * Tf
        * (2 * y + 26 / 9 * (x * x - 1 / x) - 4 / 3 * (1 + x) * L - (20 / 9 + 8 / 3 * L) * gg)
        + CA
        * CA
        * (
            13.5 * y
            + 67 / 9 * (x * x - 1 / x)
            + (11 / 3 - 25 / 3 * x - 44 / (3 * x)) * L
            - 4 * (1 + x) * L * L
            + (4 * L * M - 3 * L * L + 22 / 3 * L - pi2 / 3 + 67 / 9) * gg
            + 2 * gg_ * S2
        )
    )
    return minus, quark, gluon
