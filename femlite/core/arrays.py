"""Small array tools that the whole core uses."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_array, coo_array, csr_array, vstack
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


def moved_right(block: csr_array, start: int, width: int) -> csr_array:
    """The rows of a block, as part of a wider matrix in which it begins at column `start`."""
    return csr_array((block.data, block.indices + start, block.indptr), (block.shape[0], width))


def diagonal(blocks: list[csr_array]) -> csr_array:
    """A sparse block diagonal matrix."""
    *starts, width = accumulate([b.shape[1] for b in blocks], initial=0)
    rows = [moved_right(b.tocsr(), start, width) for b, start in zip(blocks, starts)]
    return csr_array(vstack(rows, format="csr"))


def components(size: int, first: Array, second: Array) -> Array:
    """Label the connected components of the graph that joins each of `first` to its `second`."""
    first, second = (ends.ravel() for ends in np.broadcast_arrays(first, second))
    graph = coo_array((np.ones(len(first), bool), (first, second)), shape=(size, size))
    return connected_components(graph, directed=False)[1]
