"""Baseline correction of spectra as scikit-learn transformers."""
