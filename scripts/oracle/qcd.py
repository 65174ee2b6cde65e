"""The constants of QCD, and the paper's coupling: eq. (C.3) with five flavours."""

import numpy as np
from scipy import integrate

CF, CA, TF, NF = 4 / 3, 3.0, 0.5, 5
LAMBDA = 0.2275  # GeV; gives alpha_s(M_Z) = 0.1181
BETA0 = 11 / 3 * CA - 4 / 3 * TF * NF
BETA1 = 34 / 3 * CA**2 - 20 / 3 * CA * TF * NF - 4 * CF * TF * NF


def alphas(mu):
    log = np.log(mu**2 / LAMBDA**2)
    return 4 * np.pi / BETA0 * (1 / log - BETA1 / (BETA0**2 * log**2) * np.log(log))


def tau(low, high):
    """The integral of alpha_s / pi over ln mu."""
    return integrate.quad(
        lambda t: alphas(np.exp(t)) / np.pi, np.log(low), np.log(high), epsabs=1e-14, epsrel=1e-13
    )[0]


def gauss(n):
    """Gauss-Legendre nodes and weights on (0, 1)."""
    x, w = np.polynomial.legendre.leggauss(n)
    return (x + 1) / 2, w / 2
