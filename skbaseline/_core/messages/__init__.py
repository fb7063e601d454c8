"""Warnings and errors that every other room may give."""
