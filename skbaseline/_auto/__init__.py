"""Choosing parameters from the spectra alone. docs/parameters.md explains the rules."""
