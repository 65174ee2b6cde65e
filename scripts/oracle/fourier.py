"""From a distribution to its characteristic function, and back."""

import numpy as np

from qcd import gauss


def wave_numbers(window, modes, fine):
    """`modes` harmonics of the window, with `fine` points to each so that they interpolate."""
    return np.arange(modes * fine + 1) * 2 * np.pi / (window[1] - window[0]) / fine


def characteristic(distribution, k, nodes):
    """That of a frozen SciPy distribution with a finite support."""
    (low, high), (t, w) = distribution.support(), gauss(nodes)
    x = low + (high - low) * t
    phi = np.exp(1j * k[:, None] * x) @ (distribution.pdf(x) * w * (high - low))
    phi[0] = 1
    return phi


def cumulative(phi, k, fine, window, x):
    """The Fourier series of a density that lies within the window, integrated up to x."""
    low, high = window
    harmonics = k[fine::fine, None]
    wave = (np.exp(-1j * harmonics * x) - np.exp(-1j * harmonics * low)) / (-1j * harmonics)
    return (x - low + 2 * (phi[fine::fine] @ wave).real) / (high - low)
