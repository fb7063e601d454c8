"""How kernels are compiled, cached on disk and specialised."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import njit
from numba.extending import overload, register_jitable

from .caching import KernelCache

Function = Callable[..., Any]

_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]
_INLINED = {"error_model": "numpy", "forceinline": True, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, to run without the GIL."""
    compiled = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    with suppress(RuntimeError):  # No folder is writable: compile once a process instead.
        # The digest covers the whole folder, since a kernel inlines code from other files.
        compiled._cache = KernelCache(function, _DIGEST)
    return compiled


def inlined(function: Function) -> Function:
    """Make `function` callable from kernels, at no cost for the call."""
    return register_jitable(**_INLINED)(function)


def summing(function: Function) -> Function:
    """Like `inlined`, and its sums may be reordered so that they vectorise."""
    return register_jitable(fastmath={"reassoc", "contract"}, **_INLINED)(function)


def implements(generic: Function, kind: type) -> Callable[[Function], Function]:
    """Register the body of `generic` for a first argument of the named tuple `kind`.

    A type is part of a cached kernel's signature; a function passed as an argument is not.
    """

    def register(body: Function) -> Function:
        def select(*arguments: Any) -> Function | None:
            return body if getattr(arguments[0], "instance_class", None) is kind else None

        overload(generic, jit_options=_INLINED, strict=False)(select)
        return body

    return register
