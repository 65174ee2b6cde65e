"""The equation of gff-nlo(7) for an affine recursion, on moments or characteristic functions.

Flavour 0 is the gluon. A state maps flavours to arrays; those that are alike share the entry of
their twin. A space says how a state is merged at the nodes of a rule.
"""

import ctypes
import itertools
from collections import defaultdict
from math import comb

import numpy as np

from kernels import leading, timelike
from qcd import BETA0, NF, alphas
from triple import compiled, outward, pointer, shares

B0 = BETA0 / 2  # for a = alpha_s / 2 pi
FLAVOURS = range(-NF, NF + 1)


def rate(p, p_epsilon, z, y):
    """The kernel of K0."""
    return p


def matching(p, p_epsilon, z, y):
    """The kernel of C, which turns MS-bar functions into those of jets."""
    return 2 * p * np.log(z * y) - p_epsilon


def sequences(i):
    """Every ordered triple of flavours that the parent i can give."""
    finals = [(0, 0, i)] + [(q, -q, i) for q in range(1, NF + 1)]
    return [f for final in finals for f in sorted(set(itertools.permutations(final)))]


class Moments:
    """States are the moments of order 0, 1, ..."""

    def __init__(self, recursion):
        self.a, self.c = recursion.a, recursion.c

    def lift(self, state):
        return state[:, None]

    def value(self, merged):
        return merged

    def merge(self, z, y, A, B):
        a, b, c, orders = self.a(z, y), self.a(y, z), self.c(z, y), range(len(A))
        u = [
            sum(comb(n, k) * a**k * A[k] * b ** (n - k) * B[n - k] for k in range(n + 1))
            for n in orders
        ]
        return np.array(
            [sum(comb(n, k) * u[k] * c ** (n - k) for k in range(n + 1)) for n in orders]
        )


class Characteristics:
    """States are characteristic functions at k = 0, step, 2 step, ..."""

    def __init__(self, recursion, step, count):
        self.a, self.c = recursion.a, recursion.c
        self.step, self.k = step, np.arange(count, dtype=float)[:, None]

    def value(self, merged):
        return merged(self.k)

    def lift(self, state):
        padded = np.r_[state[2:0:-1].conj(), state, np.zeros(4)]

        def at(k):
            out = np.empty(k.shape, complex)
            compiled().interpolate(
                ctypes.c_long(k.size),
                pointer(k),
                pointer(padded),
                ctypes.c_double(len(state)),
                pointer(out),
            )
            return out

        return at

    def merge(self, z, y, A, B):
        a, b, c = self.a(z, y), self.a(y, z), self.c(z, y) * self.step
        return lambda k: A(a * k) * B(b * k) * (np.exp(1j * c * k) if c.any() else 1)


class Equation:
    """dF / d ln mu^2 = a K0[F] + a^2 K1[F]."""

    def __init__(self, space, triple, twin, n=120):
        t, w = outward(n, 55)
        self.space, self.triple, self.twin = space, triple, twin
        self.binary = shares(np.r_[-t, t], np.r_[w, w])
        self.partons = sorted(set(map(twin, FLAVOURS)))
        self.terms = {i: self.collect(i) for i in self.partons}

    def linear(self, i, f):
        """phi_f(z) for the parent i, as (factor of z, the two daughters)."""
        if i:
            return (lambda z: np.sign(f * i) * (abs(f) == abs(i))), (i, 0)
        return (lambda z: z), (self.twin(f), self.twin(-f))

    def collect(self, i):
        """The weights of K1 for the parent i: of three daughters, and of two by their rule."""
        K, three, two = self.triple, defaultdict(float), defaultdict(float)
        for f in sequences(i):
            w = K.weight * K.msbar(f)
            three[tuple(map(self.twin, f))] += w
            for k, z in enumerate((K.z1, K.z2, K.z3)):
                factor, pair = self.linear(i, f[k])
                two[k, pair] -= w * factor(z)
        z, y, w = self.binary
        minus, quark, gluon = timelike(z, y)
        for f in [i] if i else FLAVOURS:
            factor, pair = self.linear(i, f)
            two[3, pair] += w * factor(z) * (minus if i else quark if f else gluon)
        return three, {key: w for key, w in two.items() if w.any()}

    def first(self, F, kernel, along=None):
        """The 1 -> 2 operator with this kernel, or its derivative along another state."""
        S, (z, y, w), out = self.space, self.binary, {}
        G, D = ({i: S.lift(v) for i, v in s.items()} for s in (F, along or F))

        def gain(a, b):
            value = S.value(S.merge(z, y, D[a], G[b]))
            return value + S.value(S.merge(z, y, G[a], D[b])) if along else value

        for i in F:
            weights = defaultdict(float)
            for a, b, n in (
                [(i, 0, 1)] if i else [(0, 0, 0.5)] + [(q, -q, 1) for q in range(1, NF + 1)]
            ):
                weights[self.twin(a), self.twin(b)] += n * w * kernel(*leading(a, b, z, y), z, y)
            out[i] = sum(
                (gain(*pair) - (along or F)[i][:, None]) @ v for pair, v in weights.items()
            )
        return out

    def second(self, F):
        """K1 in the MS-bar scheme."""
        S, K, out = self.space, self.triple, {}
        G = {i: S.lift(v) for i, v in F.items()}
        slots = (K.z1, K.z2 + K.z3), (K.z2, K.z1 + K.z3), (K.z3, K.Z), self.binary[:2]
        for i, (three, two) in self.terms.items():
            out[i], own = 0, F[i][:, None]
            for (a, b, c), w in three.items():
                out[i] += (
                    S.value(S.merge(K.Z, K.z3, S.merge(K.z, 1 - K.z, G[a], G[b]), G[c])) - own
                ) @ w
            for (k, (a, b)), w in two.items():
                out[i] += (S.value(S.merge(*slots[k], G[a], G[b])) - own) @ w
        return out

    def orders(self, F, scheme):
        """K0 and K1 in this scheme."""
        K0, K1 = self.first(F, rate), self.second(F)
        if scheme == "jet":
            C1 = self.first(F, matching)
            u, v = self.first(F, matching, K0), self.first(F, rate, C1)
            K1 = {i: K1[i] + u[i] - v[i] - B0 * C1[i] for i in F}
        return K0, K1

    def evolve(self, F, scheme, low, high, steps):
        """By Runge-Kutta steps of fourth order in ln mu^2."""

        def slope(t, y):
            a = alphas(np.exp(t / 2)) / (2 * np.pi)
            K0, K1 = self.orders(dict(zip(self.partons, y)), scheme)
            change = np.array([a * K0[i] + a * a * K1[i] for i in self.partons])
            change[:, 0] = 0  # The total is an unstable mode: rounding must not seed it.
            return change

        y, h = np.array([F[i] for i in self.partons]), 2 * np.log(high / low) / steps
        for t in 2 * np.log(low) + h * np.arange(steps):
            k1 = slope(t, y)
            k2 = slope(t + h / 2, y + h / 2 * k1)
            k3 = slope(t + h / 2, y + h / 2 * k2)
            y = y + h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(t + h, y + h * k3))
        return dict(zip(self.partons, y))
