"""Small array tools that the whole package uses."""

from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

Array = NDArray[Any]


def frozen(array: Array) -> Array:
    """The same array, made read-only, so that what is computed from it stays true."""
    array.setflags(write=False)
    return array


def kept(function: Callable[..., Array], *arguments: Any) -> Array:
    """function(*arguments), remembered if the last of them is one small set of reference points."""
    *others, x = arguments
    if len(x) > 1 or x.size > 200:
        return function(*arguments)
    return _kept(function, tuple(others), x.tobytes(), x.shape).copy()


@lru_cache(maxsize=128)
def _kept(function: Callable[..., Array], others: tuple, x: bytes, shape: tuple) -> Array:
    return function(*others, np.frombuffer(x).reshape(shape).copy())


def dot(x: Array, y: Array) -> float:
    """x @ y. BLAS would wake its threads, which then spin and keep a core from the solver's own."""
    return np.einsum("i,i", x, y)


def norm(x: Array) -> float:
    return np.sqrt(dot(x, x))


def placed(block: csr_array, start: int, size: int) -> csr_array:
    """A square matrix of this size, with the block on its diagonal from `start` on."""
    rows = np.pad(block.indptr, (start, size - start - block.shape[0]), "edge")
    return csr_array((block.data, block.indices + start, rows), (size, size))


def diagonal(blocks: list[csr_array]) -> csr_array:
    """A sparse block diagonal matrix. scipy's own takes a slow detour."""
    *starts, size = accumulate([b.shape[1] for b in blocks], initial=0)
    counts = accumulate([b.nnz for b in blocks], initial=0)
    rows = [np.zeros(1, np.int32), *(b.indptr[1:] + count for b, count in zip(blocks, counts))]
    columns = [b.indices + start for b, start in zip(blocks, starts)]
    parts = [b.data for b in blocks], columns, rows
    return csr_array(tuple(map(np.concatenate, parts)), (size, size))


def components(size: int, first: Array, second: Array) -> Array:
    """Label the connected components of the graph that joins each of `first` to its `second`."""
    first, second = (ends.ravel() for ends in np.broadcast_arrays(first, second))
    graph = coo_array((np.ones(len(first), bool), (first, second)), shape=(size, size))
    return connected_components(graph, directed=False)[1]
