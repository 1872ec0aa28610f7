"""Compilation of the recursions, so that plain loops run at the speed of C."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])


class _Cache(FunctionCache):
    """Numba's own cache fails the call if its folder has since become read-only, or is full."""

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk wherever that is possible."""
    # "contract" allows fused multiply-adds, and no other liberty with the arithmetic.
    return _compile(function, {"contract"})


def compiled_sums(function: Function) -> Function:
    """Like `compiled`, but terms may be added in any order, and so for several days at once."""
    return _compile(function, {"contract", "reassoc"})


def _compile(function: Function, liberties: set[str]) -> Function:
    # With NumPy's error model a division by zero gives inf or NaN, which the search rejects.
    dispatcher: Any = numba.njit(error_model="numpy", nogil=True, fastmath=liberties)(function)
    with suppress(RuntimeError):  # neither the install nor the home folder can be written to
        dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)
