"""The Whittaker smoother, and the methods that reweight it."""
