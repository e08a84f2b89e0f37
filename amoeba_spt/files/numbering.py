"""Number the nodes of an edge list in order of first appearance, with no loop over its rows."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from amoeba_spt._labels import DistinctNames

_WIDEST_PACKED_NAME = 48
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def name_type(longest: int) -> str:
    """Choose a dtype for names of about this many bytes: fixed widths need no Python objects."""
    width = (longest + 9) // 8 * 8
    return f"S{width}" if width <= _WIDEST_PACKED_NAME else "O"


def number_names(tails: NDArray[Any], heads: NDArray[Any]) -> tuple[DistinctNames, NDArray[Any]]:
    """Return the distinct names, and each row's tail and head as positions among them.

    Raises ``ValueError`` if the columns' dtype has lost part of a name, or a name is empty.
    """
    ends = np.stack([tails, heads], axis=1).ravel()
    if ends.dtype.kind == "f":
        raise ValueError("as floats, the names 1.1 and 1.10 are one")
    if ends.dtype.kind == "i":
        codes, numbers = _factorize_integers(ends)
        return DistinctNames(map(repr, numbers.tolist())), codes.reshape(-1, 2)
    codes, names = _factorize_packed(ends) if ends.dtype.kind == "S" else _factorize_text(ends)
    if (trimmed := list(map(str.strip, names))) != names:
        merged, names = _factorize_text(np.array(trimmed, dtype=object))
        codes = merged[codes]
    if not all(names):
        raise ValueError("a row is blank, or lacks a node")
    return DistinctNames(names), codes.reshape(-1, 2)


def _factorize_text(ends: NDArray[Any]) -> tuple[NDArray[Any], list[str]]:
    codes, distinct = pd.factorize(ends)
    return codes, distinct.tolist()


def _factorize_integers(ends: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Ids from a small range index a table directly, which is several times faster than hashing."""
    if ends.min() < 0 or (size := int(ends.max()) + 1) > 2 * len(ends):
        # Left to itself, pandas sizes its table for all rows, which then misses the cache.
        return pd.factorize(ends, size_hint=len(ends) // 8)
    table = np.full(size, len(ends), dtype=np.int32)
    np.minimum.at(table, ends, np.arange(len(ends), dtype=np.int32))
    is_first = np.zeros(len(ends) + 1, dtype=np.bool_)
    is_first[table] = True
    numbers = ends[is_first[:-1]]
    table[numbers] = np.arange(len(numbers), dtype=np.int32)
    return table.take(ends), numbers


def _factorize_packed(ends: NDArray[np.bytes_]) -> tuple[NDArray[Any], list[str]]:
    """Hash fixed-width names as 64-bit words."""
    words = ends.view(np.uint64).reshape(len(ends), -1)
    # Multiplying by an odd number keeps one-word names distinct, and spreads them over the table.
    keys = words[:, 0] * _MIXER
    for index in range(1, words.shape[1]):
        keys = (keys ^ (keys >> np.uint64(29)) ^ words[:, index]) * _MIXER
    codes, distinct = _factorize_integers(keys.view(np.int64))
    examples = np.empty(len(distinct), dtype=np.intp)
    examples[codes] = np.arange(len(codes))
    chosen = words.take(examples, axis=0)
    if words.shape[1] > 1 and not np.array_equal(chosen.take(codes, axis=0), words):
        raise ValueError("two names share a hash")
    letters = chosen.view(np.uint8)
    if letters[:, -1].any():
        raise ValueError("a name was cut off")
    letters[:, -1] = ord("\n")
    return codes, letters[letters != 0].tobytes().decode().split("\n")[:-1]
