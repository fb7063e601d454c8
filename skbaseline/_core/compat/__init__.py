"""Code that only works around another library, a released hook or an old pickle.

Each file says what it works around, and tests/test_workarounds.py fails once that is gone. The
workaround for Numba's cache is in `_kernels/compiler/`, since the kernels cannot import from here.
"""
