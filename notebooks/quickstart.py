"""Correct simulated Raman spectra at the defaults, and compare with the usual fixed setting."""

from skbaseline import ArPLS, AutoBaseline
from skbaseline.datasets import make_tablets
from skbaseline.metrics import baseline_rmse

data = make_tablets(random_state=0)
X, truth = data.X[::4], data.baseline[::4]


def error(corrector):
    return baseline_rmse(truth, corrector.fit(X).estimate_baseline(X))


print(f"Baseline RMSE on {len(X)} simulated Raman spectra of tablets under fluorescence")
print(f"{error(ArPLS(lam=1e5)):.4f}  arPLS at the usual lam = 1e5")
best = min(error(ArPLS(lam=10 ** (step / 2))) for step in range(4, 19))
print(f"{best:.4f}  arPLS at its best lam, chosen by looking at the true baselines")
print(f"{error(AutoBaseline()):.4f}  AutoBaseline(), at its defaults")
