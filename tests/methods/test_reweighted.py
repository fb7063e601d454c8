import numpy as np
import pytest
from pybaselines import Baseline
from sklearn.base import clone

from skbaseline import AirPLS, ArPLS, AsLS, Psalsa
from tests import reference
from tests.spectra import assert_within, make_spectra, uneven_axis

RULES = [
    (AsLS(p=0.02), reference.asls_rule(0.02)),
    (AirPLS(), reference.airpls_rule()),
    (ArPLS(), reference.arpls_rule()),
    (Psalsa(p=0.4, k=2.0), reference.psalsa_rule(2.0, 0.4)),
]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("awkward", [False, True], ids=["plain", "uneven with gaps"])
@pytest.mark.parametrize(("order", "lam"), [(1, 1e2), (2, 1e4), (2, 1e7), (3, 1e6)])
@pytest.mark.parametrize(("corrector", "rule"), RULES, ids=["asls", "airpls", "arpls", "psalsa"])
def test_agrees_with_the_reference(corrector, rule, order, lam, awkward):
    X, _ = make_spectra(3)
    x = None
    if awkward:
        x = uneven_axis(300)[::-1]
        X[0, :5] = X[1, 100:120] = X[2, ::7] = np.nan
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
    [(AsLS(), {}), (AirPLS(edge_fraction=0), {}), (ArPLS(), {}), (Psalsa(k=2.0), {"k": 2.0})],
    ids=["asls", "airpls", "arpls", "psalsa"],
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
