"""What `fit` does: check the input, draw a sample, tune, and note the parameters."""
