"""What makes a class public: its shared parameter descriptions, signatures and address."""

from textwrap import indent
from typing import TypeVar

from .compat.class_names import PUBLIC_CLASSES
from .compat.signatures import readable

Class = TypeVar("Class", bound=type)

_AXIS = """\
x : array-like of shape (n_features,), "columns" or None, default=None
    The axis: even or not, in any order, with repeats or without. "columns" takes it from a
    DataFrame's numeric labels. None means evenly spaced."""

_JOBS = """\
n_jobs : int or None, default=None
    Threads to use; -1 for one a core. The result does not depend on it."""

_PASSAGES = {
    "axis": _AXIS,
    "jobs": _JOBS,
    "common": f"""\
{_AXIS}
exclude : (low, high), a list of such, or None, default=None
    Ranges that never influence the baseline, in axis units (indices without `x`), ends
    included. They are still corrected.
anchor : (low, high), a list of such, or None, default=None
    Ranges known to be pure baseline, which are never treated as peaks.
peaks : {{"positive", "negative"}}, default="positive"
    "negative" for transmittance and other dips.
{_JOBS}""",
    "lam": """\
lam : float or "auto", default="auto"
    The stiffness λ; tune it on a log scale. "auto" learns it in `fit`.""",
    "diff_order": """\
diff_order : {1, 2, 3}, default=2
    The order of the differences that λ penalises.""",
    "max_iter": """\
max_iter : int, default=500
    The most fits to make for one row.""",
    "weight_tol": """\
tol : float, default=1e-3
    Stop when the weights change by less than this share of their norm.""",
    "fitted": """\
auto_search_ : dict
    For each parameter that was "auto", its "candidates" and their "scores" (lower is better).
sample_indices_ : ndarray of int
    The few training rows that `fit` learned from.
n_iter_ : int
    The most fits that any of those rows needed.
x_ : ndarray of shape (n_features,)
    The axis; the column indices if `x` is None.
n_features_in_ : int
    The number of points in a spectrum.""",
}


def public(cls: Class) -> Class:
    """Fill each `{name}` line of the docstring, and give the class its public address.

    Pickles hold that address, so they survive a move of the private modules.
    """
    lines = []
    for line in (cls.__doc__ or "").splitlines():
        name = line.strip()
        is_slot = name.startswith("{") and name.endswith("}")
        lines.append(indent(_PASSAGES[name[1:-1]], line.removesuffix(name)) if is_slot else line)
    cls.__doc__ = "\n".join(lines)
    PUBLIC_CLASSES[cls.__name__] = cls
    return readable(cls)
