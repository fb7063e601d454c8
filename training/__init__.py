"""The prior and the training run behind AutoBaseline; not part of the wheel."""
