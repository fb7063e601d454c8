"""The kernels of the methods that are no Whittaker fits."""
