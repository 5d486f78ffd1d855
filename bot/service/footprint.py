"""Keeps the running service's memory small. None of it changes what the service does."""

import ctypes
import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# sqlite-utils takes up numpy and pandas where it finds them, and httpx its own command line, with rich.
_EXTRAS = ("numpy", "pandas", "httpx._main")
_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8
_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


@contextmanager
def without_extras() -> Iterator[None]:
    """What is imported meanwhile finds these missing, and does without."""
    hidden = [name for name in _EXTRAS if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]  # None is how a module is refused.
    try:
        yield
    finally:
        for name in hidden:
            del sys.modules[name]


def share_one_heap() -> None:
    """Left to itself, glibc gives threads a heap each, which stays as large as its largest telegram."""
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)
        _GLIBC.mallopt(_M_MMAP_THRESHOLD, 128 * 1024)


def give_back() -> None:
    """Returns freed memory to the system."""
    if _GLIBC:
        _GLIBC.malloc_trim(0)
