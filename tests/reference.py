"""Slow, obvious versions of each formula, for one spectrum. NaN is missing."""

import itertools

import mpmath
import numpy as np
from scipy.signal import lfilter
from scipy.special import expit


def difference_matrix(x, order):
    """Divided differences, scaled to equal plain differences on an even axis."""
    x = (x - x[0]) / (x[-1] - x[0]) * (len(x) - 1)
    matrix = np.eye(len(x))
    for d in range(1, order + 1):
        matrix = np.diff(matrix, axis=0) / ((x[d:] - x[:-d]) / d)[:, None]
    return matrix


def whittaker(y, w, lam, order=2, x=None):
    D = difference_matrix(np.arange(len(y)) if x is None else x, order)
    matrix, y = np.diag(w) + lam * D.T @ D, np.nan_to_num(y)
    z = np.linalg.solve(matrix, w * y)
    # Forming that matrix loses digits, and one step of refinement without it wins them back.
    return z + np.linalg.solve(matrix, w * (y - z) - lam * D.T @ (D @ z))


@mpmath.workdps(90)
def whittaker_exact(y, w, lam, order, steps):
    """Gaussian elimination on the band of W + λDᵀD, in 90 digits."""
    n = len(y)
    x = [mpmath.mpf(0)]
    for step in steps:
        x.append(x[-1] + float(step))
    band = [[mpmath.mpf(float(weight))] + [0] * order for weight in w]
    z = [band[i][0] * float(y[i]) for i in range(n)]
    terms = range(order + 1)
    for i in range(n - order):
        row = [
            mpmath.factorial(order) / mpmath.fprod(x[i + j] - x[i + k] for k in terms if k != j)
            for j in terms
        ]
        for j in terms:
            for k in terms[j:]:
                band[i + j][k - j] += lam * row[j] * row[k]
    for i in range(n):
        for j in terms[1 : n - i]:
            factor = band[i][j] / band[i][0]
            z[i + j] -= factor * z[i]
            for k in terms[j:]:
                band[i + j][k - j] -= factor * band[i][k]
    for i in reversed(range(n)):
        z[i] = (z[i] - sum(band[i][j] * z[i + j] for j in terms[1 : n - i])) / band[i][0]
    return np.array(z, dtype=float)


def reweighted(y, rule, lam, order=2, x=None, max_iter=50, tol=1e-3):
    """Returns the baseline, the weights that gave it, and the number of solves."""
    new = np.isfinite(y).astype(float)
    for solves in range(1, max_iter + 1):
        w = new
        z = whittaker(y, w, lam, order, x)
        new, done = rule(y, y - z, solves)
        new = np.where(np.isfinite(y), new, 0.0)
        if np.linalg.norm(w - new) < tol * np.linalg.norm(w) if done is None else done:
            break
    return z, w, solves


def asls_rule(p=0.01):
    return lambda y, d, t: (np.where(d > 0, p, 1 - p), None)


def psalsa_rule(k, p=0.5):
    return lambda y, d, t: (np.where(d > 0, p * np.exp(-abs(d) / k), 1 - p), None)


def arpls_rule():
    def rule(y, d, t):
        mean, sigma = d[d < 0].mean(), d[d < 0].std(ddof=1)
        return expit(-2 * (d - (2 * sigma - mean)) / sigma), None

    return rule


def iarpls_rule():
    def rule(y, d, t):
        sigma = d[d < 0].std(ddof=1)
        u = np.exp(t) * (d - 2 * sigma) / sigma
        return (1 - u / np.sqrt(1 + u**2)) / 2, None

    return rule


def aspls(y, lam, order, x, k, min_residual, tol=1e-3):
    """The unsymmetric system of the paper. Returns the baseline, w / α and the solves."""
    D = difference_matrix(np.arange(len(y)) if x is None else x, order)
    w, alpha = np.isfinite(y).astype(float), np.ones(len(y))
    for solves in itertools.count(1):
        z = np.linalg.solve(np.diag(w) + lam * alpha[:, None] * (D.T @ D), w * np.nan_to_num(y))
        d = y - z
        sigma = d[d < 0].std(ddof=1)
        new = np.nan_to_num(expit(-k * (d - sigma) / sigma))
        if np.linalg.norm(w - new) < tol * np.linalg.norm(w):
            return z, w / alpha, solves
        w, alpha = new, np.fmax(abs(d), min_residual * sigma) / np.nanmax(abs(d))


def quantile_curve(y, lam, order, x, quantile, eps):
    """Minimises the stated loss by Newton's method, halving each step until it gains."""
    D = difference_matrix(np.arange(len(y)) if x is None else x, order)
    usable, scaled = np.isfinite(y), np.nan_to_num(y / np.nanstd(y))

    def parts(z):
        d = scaled - z
        return d, usable * np.where(d > 0, quantile, 1 - quantile), np.sqrt(d**2 + eps)

    def loss(z):
        _, share, size = parts(z)
        return 2 * share @ (size - np.sqrt(eps)) + lam * np.sum((D @ z) ** 2)

    z, P = whittaker(scaled, usable, lam, order, x), lam * D.T @ D
    while True:
        d, share, size = parts(z)
        downhill = share * d / size - lam * D.T @ (D @ z)
        step = np.linalg.solve(np.diag(share * eps / size**3) + P, downhill)
        while loss(z + step) > loss(z):
            step /= 2
        z = z + step
        if abs(step).max() < 1e-9:
            return z * np.nanstd(y)


def airpls_rule(edge_fraction=0.1, edge_weight=0.05, tol=1e-3):
    def rule(y, d, t):
        first, last = np.flatnonzero(np.isfinite(y))[[0, -1]]
        edge = int(np.ceil(edge_fraction * (last - first + 1)))
        above = np.full(len(y), edge_weight)
        above[first + edge : last + 1 - edge] = 0
        deficit = -d[d < 0].sum()
        w = np.where(d < 0, np.exp(-t * np.minimum(d, 0) / deficit), above)
        return w, deficit < tol * np.nansum(abs(y))

    return rule


def ateb(y, alpha, max_iter=5000, tol=1e-5):
    """Returns the baseline and the number of passes, for a row with no gaps."""
    lag = alpha / (1 - alpha)
    reach = min(int(np.ceil(2 * lag)), len(y) // 2)

    def two_sided(values, before, rise):
        forward = lfilter([1 - alpha], [1, -alpha], values, zi=[alpha * before])[0]
        last = forward[-1] + rise
        backward = lfilter([1 - alpha], [1, -alpha], forward[-2::-1], zi=[alpha * last])[0]
        return np.append(backward[::-1], last)

    z, bias, sigma, is_noise, history = y, 0.0, np.inf, False, []
    for passes in range(1, max_iter + 1):
        residual = y - z
        is_noise = (residual <= np.maximum(3 * sigma, 3.0 * bias)) | (is_noise & (passes > 30))
        kept = np.where(is_noise, residual, 0.0)
        left, right = (z[reach] - z[0]) / reach, (z[-1] - z[-1 - reach]) / reach
        z = two_sided(z + kept, z[0] - (lag + 1) * left, lag * right)
        bias = two_sided(kept, 0.0, 0.0)
        size = abs(kept)
        if passes > 1:
            sigma = np.minimum(size, 1.5 * sigma).sum() / is_noise.sum() / 0.7393
        history.append(size.sum())
        if passes > 4 and abs(np.diff(history[-3:])).max() <= tol * history[-1]:
            break
    return z, passes


def power_law(y, x, used):
    """The a·x⁻ʳ of greatest Poisson likelihood, by reweighted least squares."""
    terms = np.c_[np.ones(len(x)), np.log(x)]
    logs = np.full(len(x), np.log(y[used].mean()))
    for _ in range(50):
        means = np.exp(logs[used])
        targets = logs[used] + y[used] / means - 1
        roots = np.sqrt(means)
        logs = terms @ np.linalg.lstsq(roots[:, None] * terms[used], roots * targets, rcond=None)[0]
    return np.exp(logs)
