"""Delimited text. The modules are numbered in the order in which they run."""
