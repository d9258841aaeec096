"""Keep BLAS to one thread while we solve. Our dense blocks are small, and idle thread pools halve our speed."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib import import_module

from threadpoolctl import ThreadpoolController

_LOCK = threading.Lock()
_LIMIT = ExitStack()
_solves: list[None] = []  # one for each that is running; the last to leave restores the caller's setting


@contextmanager
def one_blas_thread() -> Iterator[None]:
    with _LOCK:
        if not _solves:
            _LIMIT.enter_context(_controller().limit(limits=1, user_api="blas"))
        _solves.append(None)
    try:
        yield
    finally:
        with _LOCK:
            _solves.pop()
            if not _solves:
                _LIMIT.close()


@cache
def _controller() -> ThreadpoolController:
    import_module("scipy.linalg")  # a controller sees only the libraries that are loaded, and SciPy has its own BLAS
    return ThreadpoolController()
