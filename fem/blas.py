"""SciPy's BLAS and LAPACK for kernels, which numba offers only for whole arrays.

The routines are linked by name, so kernels that call them can be cached. As in Fortran, every
argument is an address.
"""

from typing import Any

from llvmlite.binding import add_symbol
from numba import types
from numba.extending import get_cython_function_address


def _routine(library: str, name: str, arguments: int) -> Any:
    add_symbol(f"fem_{name}", get_cython_function_address(f"scipy.linalg.cython_{library}", name))
    return types.ExternalFunction(f"fem_{name}", types.void(*[types.voidptr] * arguments))


potrf = _routine("lapack", "dpotrf", 5)
trsm = _routine("blas", "dtrsm", 11)
syrk = _routine("blas", "dsyrk", 10)
