"""The one set of compiler options, so that no algorithm is favoured by a flag."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from platformdirs import user_cache_dir

Function = TypeVar("Function", bound=Callable[..., Any])

# Marks an index as not negative, which spares compiled code the wrap-around test.
unsigned = cast(Callable[[Any], int], np.uint64)
signed = cast(Callable[[Any], int], np.int64)

# Reference counting is off: it is pure cost in code that allocates nothing.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


def _cache_folder() -> str:
    # Numba does not notice a change in a callee's file. Callees all live in this package,
    # so each version of it gets a cache of its own.
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(path.read_bytes())
    root = numba.config.CACHE_DIR or user_cache_dir("amoeba-spt")
    return str(Path(root, digest.hexdigest()[:16]))


_CACHE_FOLDER = _cache_folder()


def _compile(function: Function, **options: Any) -> Function:
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE_FOLDER
    try:
        return cast(Function, numba.njit(function, cache=True, **_OPTIONS, **options))
    except RuntimeError:  # Nowhere to write: compile in each process instead.
        return cast(Function, numba.njit(function, **_OPTIONS, **options))
    finally:
        numba.config.CACHE_DIR = users_folder


def kernel(function: Function) -> Function:
    """Compile ``function`` at its first call, with strict floating point, and cache it on disk."""
    return _compile(function, fastmath=False)


def inlined(function: Function) -> Function:
    """Compile a short helper into the loops that call it."""
    return _compile(function, fastmath=False, forceinline=True)


def summing_kernel(function: Function) -> Function:
    """Compile a kernel whose sums may be reordered, which lets them use vector instructions."""
    return _compile(function, fastmath={"reassoc", "contract", "nsz"})


def _prefetch(_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), ir.IntType(8).as_pointer())
        word = ir.IntType(32)
        signature = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], signature)
        builder.call(function, [address, word(0), word(3), word(1)])  # Read, keep near, data.

    return numba.void(array, index), generate


# From this many edges on, a loop of scattered reads gains by prefetching some rows ahead.
LOOK_AHEAD_FROM = 250_000

# Asks the processor to start loading ``array[index]``. A hint: any index is safe.
prefetch = cast(Callable[[Any, Any], None], intrinsic(_prefetch))
