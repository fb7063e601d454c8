import numpy as np
import pytest
from sklearn.preprocessing import FunctionTransformer

from skbaseline import ATEB, ArPLS, BaselineCV, SharedBaseline

pytest.importorskip("chemotools")
from benchmarks import calibration


def pls_error(corrector, data):
    return calibration.pls_error(calibration.corrected_folds(corrector, data), data.y)


def test_the_benchmark_refuses_a_reference_that_predicts_nothing():
    X, y = (table.to_numpy(float) for table in calibration.load_fermentation_train())
    with pytest.raises(ValueError, match="guessing the mean"):
        calibration.ratios("Uncropped", calibration.Calibration(X, y.ravel()), [])


def test_the_choice_beats_snv_alone_on_the_fermentation_set():
    data = calibration.fermentation()
    errors = [pls_error(BaselineCV(candidates=c, snv=True), data) for c in (None, [None])]
    assert np.divide(*errors) < 0.9


@pytest.mark.filterwarnings("ignore::skbaseline.UncertainBaselineWarning")
@pytest.mark.parametrize("corrector", [ArPLS(), ATEB(), SharedBaseline()], ids=repr)
def test_a_default_beats_snv_alone_on_the_fermentation_set(corrector):
    data = calibration.fermentation()
    assert pls_error(corrector, data) < pls_error(FunctionTransformer(), data)
