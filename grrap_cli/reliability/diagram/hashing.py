"""Open-addressing hash tables of indices, for the kernels that merge equal nodes."""

import numpy as np

from grrap_cli.compiled import Indices, Words, inlined

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def empty_table(entries: int) -> Indices:
    """A table at most half full with this many entries. Its size is a power of two; 0 is free."""
    return np.zeros(1 << (2 * entries).bit_length(), np.int32)


@inlined
def mixed(digest: int | np.uint64, word: int | np.uint64) -> np.uint64:
    """The digest with one more word folded in."""
    product = (np.uint64(digest) ^ np.uint64(word)) * _GOLDEN
    return product ^ (product >> np.uint64(32))


@inlined
def cell_of(digest: np.uint64, table: Indices | Words) -> np.uint64:
    return ((digest * _GOLDEN) >> np.uint64(32)) & np.uint64(len(table) - 1)


@inlined
def next_cell(cell: np.uint64, table: Indices) -> np.uint64:
    return (cell + np.uint64(1)) & np.uint64(len(table) - 1)
