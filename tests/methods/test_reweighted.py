import numpy as np
import pytest
from pybaselines import Baseline
from scipy.special import expit
from sklearn.base import clone

from skbaseline import AirPLS, ArPLS, AsLS, AsPLS, IarPLS, Psalsa, QuantileBaseline
from tests import reference
from tests.spectra import assert_within, make_spectra, uneven_axis

RULES = [
    (AsLS(p=0.02), reference.asls_rule(0.02)),
    (AirPLS(), reference.airpls_rule()),
    (ArPLS(), reference.arpls_rule()),
    (Psalsa(p=0.4, k=2.0), reference.psalsa_rule(2.0, 0.4)),
    (IarPLS(), reference.iarpls_rule()),
]

every_penalty = pytest.mark.parametrize(("order", "lam"), [(1, 1e2), (2, 1e4), (2, 1e7), (3, 1e6)])
every_axis = pytest.mark.parametrize("awkward", [False, True], ids=["plain", "uneven with gaps"])


def spectra_and_axis(awkward):
    X, _ = make_spectra(3)
    if not awkward:
        return X, None
    X[0, :5] = X[1, 100:120] = X[2, ::7] = np.nan
    return X, uneven_axis(300)[::-1]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@every_axis
@every_penalty
@pytest.mark.parametrize(
    ("corrector", "rule"), RULES, ids=[type(corrector).__name__ for corrector, _ in RULES]
)
def test_agrees_with_the_reference(corrector, rule, order, lam, awkward):
    X, x = spectra_and_axis(awkward)
    result = (
        clone(corrector).set_params(lam=lam, diff_order=order, x=x, max_iter=50).fit(X).decompose(X)
    )
    for row, y in enumerate(X):
        baseline, weights, solves = reference.reweighted(y, rule, lam, order, x)
        assert_within(result.baseline[row], baseline, 1e-6 * (np.nanmax(y) - np.nanmin(y)))
        assert_within(result.weights[row], weights, 1e-4)
        assert result.n_iter[row] == solves


@pytest.mark.parametrize("lam", [1e3, 1e5, 1e7])
@pytest.mark.parametrize(
    ("corrector", "options"),
    [
        (AsLS(), {}),
        (AirPLS(edge_fraction=0), {}),
        (ArPLS(), {}),
        (Psalsa(k=2.0), {"k": 2.0}),
        (IarPLS(), {}),
    ],
    ids=["asls", "airpls", "arpls", "psalsa", "iarpls"],
)
def test_agrees_with_pybaselines(corrector, options, lam):
    X, _ = make_spectra(4, 800)
    method = getattr(Baseline(), type(corrector).__name__.lower())
    expected = [method(y, lam=lam, max_iter=99, **options)[0] for y in X]
    actual = clone(corrector).set_params(lam=lam).fit(X).estimate_baseline(X)
    assert_within(actual, expected, 1e-6 * np.ptp(X))


def test_psalsa_with_infinite_k_is_asls():
    X, _ = make_spectra()
    np.testing.assert_array_equal(
        Psalsa(lam=1e5, p=0.01, k=np.inf).fit_transform(X), AsLS(lam=1e5).fit_transform(X)
    )


@every_axis
@every_penalty
def test_aspls_agrees_with_the_reference(order, lam, awkward):
    X, x = spectra_and_axis(awkward)
    corrector = AsPLS(lam=lam, diff_order=order, x=x, asymmetric_coef=0.7, min_residual=0.2)
    result = corrector.fit(X).decompose(X)
    for row, y in enumerate(X):
        baseline, weights, solves = reference.aspls(y, lam, order, x, 0.7, 0.2)
        assert_within(result.baseline[row], baseline, 1e-6 * (np.nanmax(y) - np.nanmin(y)))
        assert_within(result.weights[row], weights, 1e-4 * weights.max())
        assert result.n_iter[row] == solves


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_aspls_without_a_floor_makes_the_first_passes_of_pybaselines():
    # Later ones amplify rounding error: pybaselines then differs from itself in another unit.
    X, _ = make_spectra(4, 800)
    expected = [Baseline().aspls(y, lam=1e5, max_iter=5)[0] for y in X]
    actual = AsPLS(lam=1e5, min_residual=0, max_iter=6).fit(X).estimate_baseline(X)
    assert_within(actual, expected, 1e-6 * np.ptp(X))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_stiff_aspls_without_a_floor_agrees_with_90_digits():
    # At this λ pybaselines is itself off by millionths of the range, depending on the processor.
    X, _ = make_spectra(4, 800)
    actual = AsPLS(lam=1e7, min_residual=0, max_iter=6).fit(X).estimate_baseline(X)
    for y, baseline in zip(X, actual, strict=True):
        weights = np.ones(800)
        for _ in range(6):
            exact = reference.whittaker_exact(y, weights, 1e7, 2, np.ones(799))
            d = y - exact
            weights = expit(0.5 * (1 - d / d[d < 0].std(ddof=1))) * abs(d).max() / abs(d)
        assert_within(baseline, exact, 1e-9 * np.ptp(X))


def test_aspls_ends_within_the_noise_of_pybaselines():
    X, _ = make_spectra(4, 800, noise=0.5)
    expected = [Baseline().aspls(y, lam=1e7)[0] for y in X]
    assert_within(AsPLS(lam=1e7).fit(X).estimate_baseline(X), expected, 0.5)


@every_axis
@every_penalty
def test_the_quantile_curve_minimises_its_loss(order, lam, awkward):
    X, x = spectra_and_axis(awkward)
    corrector = QuantileBaseline(
        lam=lam, diff_order=order, x=x, quantile=0.2, eps=1e-4, tol=1e-10, max_iter=5000
    )
    for y, baseline in zip(X, corrector.fit(X).estimate_baseline(X), strict=True):
        expected = reference.quantile_curve(y, lam, order, x, 0.2, 1e-4)
        assert_within(baseline, expected, 1e-6 * (np.nanmax(y) - np.nanmin(y)))


@pytest.mark.parametrize("quantile", [0.05, 0.5, 0.9])
def test_the_quantile_is_the_share_of_points_below(quantile):
    X, _ = make_spectra(4, 2000)
    corrected = QuantileBaseline(lam=1e9, quantile=quantile).fit_transform(X)
    assert_within((corrected < 0).mean(axis=1), quantile, 0.01)


def test_the_quantile_curve_is_that_of_pybaselines_with_a_knot_at_every_point():
    X, _ = make_spectra(3)
    X /= X.std(axis=1, keepdims=True)
    options = {"lam": 1e5, "diff_order": 2, "eps": 1e-6, "tol": 1e-9, "max_iter": 2000}
    expected = [Baseline().irsqr(y, num_knots=300, spline_degree=1, **options)[0] for y in X]
    actual = QuantileBaseline(**options).fit(X).estimate_baseline(X)
    assert_within(actual, expected, 1e-6 * np.ptp(X))
