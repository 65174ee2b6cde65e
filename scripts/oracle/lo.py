"""Eq. (1.3) for an affine recursion, by two methods that have no bins.

One solves the closed moment equations, and the other the equation for the characteristic function.
A state has a row for each parton: the gluon, and then each quark followed by its antiquark.
"""

from functools import cache
from math import comb

import numpy as np
from scipy import integrate, interpolate

from qcd import CA, CF, TF, gauss


def softer_shares(per_panel, depth, bulk):
    """Nodes and weights on (0, 1/2): panels that halve down to 2^-depth, and `bulk` equal ones."""
    edges = np.concatenate([2.0 ** np.arange(-depth, -4), np.linspace(1 / 16, 0.5, bulk + 1)])
    x, w = gauss(per_panel)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * x).ravel(), (widths * w).ravel()


def rates(s, w):
    """The weights of a soft gluon off a quark, a soft quark, g -> gg, and g -> q qbar.

    The last is for one flavour and one order.
    """
    h = 1 - s
    return (
        w * CF * (1 + h * h) / s,
        w * CF * (1 + s * s) / h,
        w * 2 * CA * (h / s + s / h + s * h),
        w * TF * (s * s + h * h),
    )


def coefficients(recursion, s):
    """Those of the harder branch, of the softer one and of 1."""
    return recursion.a(1 - s, s), recursion.a(s, 1 - s), recursion.c(s, 1 - s)


def antiparticle(quark):
    return quark + 1 if quark % 2 else quark - 1


def solve(slope, start, tau, rtol, atol):
    def flat_slope(_, y):
        return slope(y.reshape(start.shape)).ravel()

    path = integrate.solve_ivp(
        flat_slope, (0, tau), start.ravel(), method="DOP853", rtol=rtol, atol=atol
    )
    return path.y[:, -1].reshape(start.shape)


def evolve_moments(recursion, start, tau):
    """start[parton, n] is the moment of order n, from 0."""
    s, w = softer_shares(per_panel=10, depth=100, bulk=8)
    a, b, c = coefficients(recursion, s)
    by_splitting = rates(s, w)
    terms = [
        (n, i, j, comb(n, i) * comb(n - i, j) * a**i * b**j * c ** (n - i - j))
        for n in range(1, start.shape[1])
        for i in range(n + 1)
        for j in range(n - i + 1)
    ]
    # Where the rate diverges, the loss is taken from the term (n, 0) at each node.
    soft_gluon, soft_quark, gluons, pair = (
        [(n, i, j, rate @ (k - (diverges and i == n))) for n, i, j, k in terms]
        for rate, diverges in zip(by_splitting, (True, False, True, False))
    )

    def slope(m):
        change = np.zeros(m.shape)

        def gain(parent, kernel, hard, soft):
            for n, i, j, k in kernel:
                change[parent, n] += k * m[hard, i] * m[soft, j]

        gain(0, gluons, 0, 0)
        for q in range(1, len(m)):
            gain(q, soft_gluon, q, 0)
            gain(q, soft_quark, 0, q)
            gain(0, pair, q, antiparticle(q))
            change[q, 1:] -= by_splitting[1].sum() * m[q, 1:]
            change[0, 1:] -= by_splitting[3].sum() * m[0, 1:]
        return change

    return solve(slope, start, tau, rtol=1e-12, atol=1e-14)


def evolve_characteristic(recursion, start, twins, k, tau):
    """start[parton] is the characteristic function at k; twins[parton] has the same one."""
    s, w = softer_shares(per_panel=6, depth=52, bulk=16)
    a, b, c = (column[:, None] for column in coefficients(recursion, s))
    soft_gluon, soft_quark, gluons, pair = rates(s, w)
    phase = np.exp(1j * c * k)

    def stretched(phi):
        """phi(a k) and phi(b k), which are taken for 0 past the last wave number."""
        mirrored = np.r_[-k[6:0:-1], k], np.r_[phi[6:0:-1].conj(), phi]
        spline = interpolate.make_interp_spline(*mirrored, k=5)
        return [
            np.where(at <= k[-1] * (1 + 1e-12), spline(np.minimum(at, k[-1])), 0)
            for at in (a * k, b * k)
        ]

    def slope(phi):
        branches = {p: stretched(phi[p]) for p in set(twins)}
        merged = cache(lambda hard, soft: branches[hard][0] * branches[soft][1] * phase)

        def net(rate, parent, hard, soft):
            return rate @ (merged(twins[hard], twins[soft]) - phi[parent])

        change = np.zeros_like(phi)
        change[0] = net(gluons, 0, 0, 0)
        for q in range(1, len(phi)):
            change[0] += net(pair, 0, q, antiparticle(q))
            change[q] = net(soft_gluon, q, q, 0) + net(soft_quark, q, 0, q)
        change[:, 0] = 0  # The total is an unstable mode: rounding must not seed it.
        return change

    return solve(slope, start, tau, rtol=1e-9, atol=1e-11)
