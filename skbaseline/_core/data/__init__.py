"""Containers, axes, labels and checks. Nothing here knows of estimators."""
