"""Names for the kinds of array that the solver passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.uint32]
"""Unsigned, so that Numba need not allow for negative indices."""
Records = NDArray[Any]
"""A structured array. Kernels read its members as attributes."""
Record = Any


def record_type(*bases: np.dtype[Any], **members: Any) -> np.dtype[Any]:
    """The type of a structured array, with its own members and those of `bases`."""
    # The inherited ones come last, or Numba would take the type for a subtype and warn of it.
    inherited = [(name, base[name]) for base in bases for name in base.names or ()]
    return np.dtype([*members.items(), *inherited], align=True)


def copy_members(source: Records, target: Records) -> None:
    """Fills the members that `target` inherits from the type of `source`."""
    for name in source.dtype.names or ():
        target[name] = source[name]
