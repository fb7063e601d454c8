"""Compiled code on plain arrays. Nothing here knows of scikit-learn.

The files beside the four folders look at rows as they are, and serve many callers.
"""
