"""A disk cache for kernels that stays right under simultaneous writers and damaged files.

Numba's own numbers its files and lists them in an index, so two processes can give one number
to two signatures, and one method then runs the other's code. Here a file is named after its
signature, carries that signature and a checksum, and appears whole or not at all. Numba has no
documented way to replace the storage, so this is the one place that reaches into it.
"""

import hashlib
import inspect
import os
import pickle
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.serialize import dumps

_CHECKSUM_BYTES = hashlib.sha256().digest_size


write_errors: list[
    OSError
] = []  # On a full disk or a lost folder, the next process compiles again.


def cache_on_disk(compiled: Any, function: Callable[..., Any], source_digest: str) -> None:
    with suppress(
        RuntimeError, OSError
    ):  # Without a source file, each process compiles for itself.
        compiled._cache = _KernelCache(function, source_digest)


def writable_folder(compiled: Any) -> Path | None:
    """Where the kernel `compiled` is saved, if anywhere."""
    cache = compiled._cache
    if isinstance(cache, _KernelCache) and not isinstance(cache._impl.locator, _SharedLocator):
        return Path(cache.cache_path)
    return None


_LOCATORS = CompileResultCacheImpl._locator_classes


class _SharedLocator(_LOCATORS[1]):  # type: ignore[misc, valid-type]
    """The folder of first choice, where an administrator may have compiled for all users.

    Numba passes over a folder that it cannot write to. Its second locator is the install folder's.
    """

    def get_cache_path(self) -> str:
        if not numba.config.CACHE_DIR:
            return super().get_cache_path()
        return os.path.join(numba.config.CACHE_DIR, self.get_suitable_cache_subpath(self._py_file))

    def ensure_cache_path(self) -> None:
        pass


class _Storage(CompileResultCacheImpl):
    _locator_classes = (*_LOCATORS, _SharedLocator)


class _KernelCache(FunctionCache):
    _impl_class = _Storage

    def __init__(self, function: Callable[..., Any], source_digest: str) -> None:
        super().__init__(function)
        stamp = (function.__module__, source_digest, numba.__version__, llvmlite.__version__)
        shared = _SharedLocator(function, inspect.getfile(function)).get_cache_path()
        self._cache_file = _Files(
            Path(self.cache_path), Path(shared), self._impl.filename_base, stamp
        )

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:
            write_errors.append(error.with_traceback(None))


class _Files:
    def __init__(self, folder: Path, shared: Path, prefix: str, stamp: tuple[str, ...]) -> None:
        self._folder, self._shared, self._prefix, self._stamp = folder, shared, prefix, stamp

    def load(self, key: Any) -> Any:
        """What was saved under `key`, or None, upon which Numba compiles and saves it."""
        key = _with_checks(key)
        for folder in (self._folder, self._shared):
            with suppress(OSError):
                content = (folder / self._name(key)).read_bytes()
                checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if checksum == hashlib.sha256(payload).digest():
                    saved_key, data = pickle.loads(payload)
                    if saved_key == key:
                        return data
        return None

    def save(self, key: Any, data: Any) -> None:
        key = _with_checks(key)
        payload = dumps((key, data))
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        try:
            with draft.open("wb") as file:
                file.write(hashlib.sha256(payload).digest() + payload)
                file.flush()
                os.fsync(
                    file.fileno()
                )  # Otherwise a crash may leave the new name on an empty file.
            draft.replace(self._folder / self._name(key))
        finally:
            draft.unlink(missing_ok=True)

    def _name(self, key: Any) -> str:
        signature, *machine_and_code = key
        text = repr((self._stamp, [str(kind) for kind in signature], machine_and_code))
        return f"{self._prefix}.{hashlib.sha256(text.encode()).hexdigest()[:24]}.nbc"


def _with_checks(key: Any) -> tuple[Any, ...]:
    """Numba's own key does not tell code with bounds checks from code without."""
    return *key, bool(numba.config.BOUNDSCHECK)
