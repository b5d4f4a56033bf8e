"""From results at each exact number of occupied edges or vertices to results at a probability."""

import math

import numpy as np
from scipy.optimize import minimize_scalar

from ..._core.arrays import Array, Floats, Ints, offsets
from ..._core.jit import kernel


class Convolution:
    """Binomial weights over 0 to ``total`` occupied items, without the tails below 1e-15."""

    def __init__(self, total: int, phi: Floats) -> None:
        reach = 8 * np.sqrt(total * phi * (1 - phi)) + 20
        self.first = np.maximum(total * phi - reach, 0).astype(np.int64)
        last = np.minimum(total * phi + reach, total).astype(np.int64)
        self.start = offsets(last + 1 - self.first)
        self.weights = _weights(total, np.array(phi, dtype=np.float64), self.first, self.start)

    def __call__(self, curve: Array) -> Floats:
        """The mean of ``curve[number occupied]`` at each probability."""
        return _convolve(self.first, self.start, self.weights, curve)


@kernel
def _weights(total: int, phi: Floats, first: Ints, start: Ints) -> Floats:
    """Each window's weights, by the ratios of neighbours outwards from the mode."""
    weights = np.empty(start[-1])
    for i in range(len(phi)):
        window, low = weights[start[i] : start[i + 1]], first[i]
        mode = min(int((total + 1) * phi[i]), total)
        window[mode - low] = 1.0
        for m in range(mode, low + len(window) - 1):
            window[m + 1 - low] = window[m - low] * (
                (total - m) * phi[i] / ((m + 1) * (1 - phi[i]))
            )
        for m in range(mode, low, -1):
            window[m - 1 - low] = window[m - low] * (m * (1 - phi[i]) / ((total - m + 1) * phi[i]))
        scale = 1 / window.sum()
        for m in range(len(window)):
            window[m] *= scale
    return weights


@kernel
def _convolve(first: Ints, start: Ints, weights: Floats, curve: Array) -> Floats:
    result = np.empty(len(first))
    for i in range(len(first)):
        window, values = weights[start[i] : start[i + 1]], curve[first[i] :]
        base, total = np.float64(values[0]), 0.0  # A flat curve then comes out exactly.
        for m in range(len(window)):
            total += window[m] * (values[m] - base)
        result[i] = base + total
    return result


def peak(curve: Floats) -> float:
    """The probability at which the convolved curve is highest."""
    total = len(curve) - 1
    # The binomial has a constant width in the angle arcsin √φ. Running means over that width find
    # the peak cheaply, and the exact convolution then places it.
    width = 0.5 / math.sqrt(total)
    angles = np.linspace(0, math.pi / 2, math.ceil(math.pi / width) + 1)
    low, high = (
        np.rint(total * np.sin(np.clip(angles + shift, 0, math.pi / 2)) ** 2).astype(np.int64)
        for shift in (-1.7 * width, 1.7 * width)
    )
    running = np.append(0, np.cumsum(curve))
    near = angles[((running[high + 1] - running[low]) / (high + 1 - low)).argmax()]

    def depth(angle: float) -> float:
        return -float(Convolution(total, np.array([math.sin(angle) ** 2]))(curve)[0])

    bounds = max(near - 4 * width, 0), min(near + 4 * width, math.pi / 2)
    found = minimize_scalar(depth, bounds=bounds, method="bounded", options={"xatol": width / 1000})
    return math.sin(min(*bounds, found.x, key=depth)) ** 2
