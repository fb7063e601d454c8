"""A disk cache for kernels that stays right under simultaneous writers and damaged files.

Numba's own numbers its files and lists them in an index, so two processes can give one number
to two signatures, and one method then runs the other's code. Here a file is named after its
signature, carries that signature and a checksum, and appears whole or not at all. Numba has no
documented way to replace the storage, so this is the one place that reaches into it.
"""

import hashlib
import os
import pickle
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_on_disk(compiled: Any, function: Callable[..., Any], source_digest: str) -> None:
    # Where no folder is writable, each process compiles for itself.
    with suppress(RuntimeError, OSError):
        compiled._cache = _KernelCache(function, source_digest)


class _KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any], source_digest: str) -> None:
        super().__init__(function)
        stamp = (function.__module__, source_digest, numba.__version__, llvmlite.__version__)
        self._cache_file = _Files(Path(self.cache_path), self._impl.filename_base, stamp)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # A full disk or a lost folder costs the next process its time.
            super().save_overload(signature, compiled)


class _Files:
    def __init__(self, folder: Path, prefix: str, stamp: tuple[str, ...]) -> None:
        self._folder, self._prefix, self._stamp = folder, prefix, stamp

    def load(self, key: Any) -> Any:
        """What was saved under `key`, or None, upon which Numba compiles and saves it."""
        with suppress(OSError):
            content = self._path(key).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(payload).digest():
                saved_key, data = pickle.loads(payload)
                return data if saved_key == key else None
        return None

    def save(self, key: Any, data: Any) -> None:
        payload = dumps((key, data))
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        try:
            with draft.open("wb") as file:
                file.write(hashlib.sha256(payload).digest() + payload)
                file.flush()
                os.fsync(file.fileno())  # Or a crash may leave the new name on an empty file.
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        signature, *machine_and_code = key
        text = repr((self._stamp, [str(kind) for kind in signature], machine_and_code))
        return self._folder / f"{self._prefix}.{hashlib.sha256(text.encode()).hexdigest()[:24]}.nbc"
