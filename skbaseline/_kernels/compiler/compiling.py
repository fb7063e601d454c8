"""How kernels are compiled, cached on disk and specialised."""

import gc
import hashlib
import os
from collections.abc import Callable, Iterator
from functools import wraps
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any
from weakref import WeakSet

from llvmlite.binding import get_host_cpu_features
from numba import config, njit
from numba.core import event
from numba.extending import overload, register_jitable

from .caching import cache_on_disk, writable_folder

Function = Callable[..., Any]

_INLINED = {"error_model": "numpy", "forceinline": True, "no_cfunc_wrapper": True}
_ALL_KERNELS = __package__.rpartition(".")[0]


def _source_digest() -> str | None:
    """Of all kernels, since each inlines code from other files. None without sources."""
    texts = list(_sources(files(_ALL_KERNELS)))
    return hashlib.sha256(b"".join(texts)).hexdigest()[:12] if texts else None


def _sources(folder: Traversable) -> Iterator[bytes]:
    for path in sorted(folder.iterdir(), key=lambda path: path.name):
        if path.name.endswith(".py"):
            yield path.read_bytes()
        elif path.name != "__pycache__" and path.is_dir():
            yield from _sources(path)


try:
    _DIGEST = _source_digest()
except OSError:  # A frozen application may have no such folder.
    _DIGEST = None


def _has_wide_registers() -> bool:
    if config.CPU_FEATURES is not None:
        return "+avx512f" in config.CPU_FEATURES
    try:
        return get_host_cpu_features().get("avx512f", False)
    except RuntimeError:  # LLVM cannot tell on this platform.
        return False


HAS_WIDE_REGISTERS = _has_wide_registers()

_KERNELS: WeakSet[Any] = WeakSet()
# The last of these is called whenever a kernel is not in the cache, before it is compiled.
announcers: list[Callable[[], None]] = []


class _Compilations(event.Listener):
    """Also pauses the garbage collector, whose rounds would take a tenth of the time."""

    def __init__(self) -> None:
        self._was_collecting: list[bool] = []

    def on_start(self, compilation: event.Event) -> None:
        if compilation.data["dispatcher"] in _KERNELS:
            if announcers:
                announcers[-1]()
            self._was_collecting.append(gc.isenabled())
            gc.disable()

    def on_end(self, compilation: event.Event) -> None:
        if compilation.data["dispatcher"] in _KERNELS and self._was_collecting.pop():
            gc.enable()


event.register("numba:compile", _Compilations())


def cache_folder() -> Path | None:
    """The folder under which compiled kernels are saved, or None if no folder is writable."""
    ours = [compiled for compiled in _KERNELS if compiled.__module__.startswith(_ALL_KERNELS)]
    folders = list(filter(None, map(writable_folder, ours)))
    return Path(os.path.commonpath(folders)) if folders else None


def kernel(function: Function, stands_for: Function | None = None) -> Any:
    """Compile `function` on its first call, to run without the GIL.

    If it only leads to another function, it is named and cached as the one it `stands_for`.
    """
    if config.DISABLE_JIT:
        return interpreted(function)
    source = stands_for or function
    function.__module__, function.__qualname__ = source.__module__, source.__qualname__
    compiled = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    if _DIGEST:
        cache_on_disk(compiled, source, _DIGEST)
    _KERNELS.add(compiled)
    return compiled


def interpreted(function: Function) -> Function:
    @wraps(function)
    def run(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except Exception as error:
            raise RuntimeError(
                "This method runs only as compiled code, which NUMBA_DISABLE_JIT turns off. "
                "Unset that variable, or set it to 0, before Python starts."
            ) from error

    return run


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
