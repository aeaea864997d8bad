"""Compiling hot loops with Numba."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

_F = TypeVar("_F", bound=Callable[..., Any])


def compiled(function: _F) -> _F:
    """Compile a function on its first call, and keep the machine code on disk.

    Numba is imported only then, since most commands never need it.
    """

    @functools.cache
    def machine_code() -> Any:
        import numba

        return numba.njit(cache=True, nogil=True)(function)

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return machine_code()(*arguments)

    return cast(_F, call)
