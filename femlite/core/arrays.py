"""Small array tools that the whole core uses."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_array, coo_array, csr_array
from scipy.sparse.csgraph import connected_components

Array = NDArray[Any]


def frozen(array: Array) -> Array:
    """The same array, made read-only, so that what is computed from it stays true."""
    array.setflags(write=False)
    return array


def jacobian(function: Callable[[Array], Array], x: Array) -> Array:
    """The derivatives of a polynomial function of x[..., d], along a new last axis.

    f(x + it) = f(x) + it f'(x) + O(t²), so Im f(x + it) / t is f'(x) to round-off when t is tiny.
    Nothing is subtracted, so nothing cancels, and no element needs hand-written derivatives.
    """
    t = 1e-30
    return np.stack([function(x + 1j * t * e).imag / t for e in np.eye(x.shape[-1])], axis=-1)


def stack(rows: list[list[Any]]) -> csr_array:
    """A sparse block matrix. None is a zero block; each row and column needs one that is not."""
    heights = [next(b.shape[0] for b in row if b is not None) for row in rows]
    widths = [next(b.shape[1] for b in column if b is not None) for column in zip(*rows)]
    blocks = [  # scipy joins CSR blocks directly, and any others by a slow detour
        [csr_array((height, width) if b is None else b) for b, width in zip(row, widths)]
        for row, height in zip(rows, heights)
    ]
    return csr_array(block_array(blocks, format="csr"))


def diagonal(blocks: list[csr_array]) -> csr_array:
    """A sparse block diagonal matrix."""
    return stack(
        [[b if i == j else None for j in range(len(blocks))] for i, b in enumerate(blocks)]
    )


def components(size: int, first: Array, second: Array) -> Array:
    """Label the connected components of the graph that joins each of `first` to its `second`."""
    first, second = (ends.ravel() for ends in np.broadcast_arrays(first, second))
    graph = coo_array((np.ones(len(first), bool), (first, second)), shape=(size, size))
    return connected_components(graph, directed=False)[1]
