"""Read a regular table at the speed of pandas' C parser.

Anything irregular raises ``ValueError``, and is left to the row-by-row reader, which knows lines.
"""

import io
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from amoeba_spt._types import EdgeIds
from amoeba_spt.files.records import Dialect

_WIDEST_PACKED_NAME = 48
_MIXER = np.uint64(0x9E3779B97F4A7C15)
# Before 3.1 the default parser drops digits, and reads 0.000000000000000000123 as 0.
_EXACT_FLOATS: dict[str, Any] = (
    {"float_precision": "round_trip"}
    if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    else {}
)


def name_type(longest: int) -> str:
    """Choose a dtype for names of about this many bytes: fixed widths need no Python objects."""
    width = (longest + 9) // 8 * 8
    return f"S{width}" if width <= _WIDEST_PACKED_NAME else "O"


def read_columns(
    body: str, dialect: Dialect, width: int, types: dict[int, str]
) -> dict[int, NDArray[Any]]:
    """Return the columns named in ``types``, with those dtypes."""
    if marks := [re.escape(mark) for mark in dialect.comment_marks if mark[0] in body]:
        body = re.sub(rf"\n[ \t]*(?:{'|'.join(marks)}).*", "\n", body)
    with warnings.catch_warnings():
        warnings.simplefilter("error", pd.errors.ParserWarning)
        try:
            # A spare column catches the long rows that pandas misses where its chunks meet.
            frame = pd.read_csv(
                io.BytesIO(body.encode()),
                sep=r"\s+" if dialect.delimiter == " " else dialect.delimiter,
                header=None,
                names=list(range(width + 1)),
                index_col=False,
                dtype={column: types.get(column, "S1") for column in range(width + 1)},
                na_filter=False,
                skipinitialspace=True,
                **_EXACT_FLOATS,
            )
        except pd.errors.ParserWarning as warning:
            raise ValueError(warning) from None

    def column(index: int) -> NDArray[Any]:
        return np.asarray(frame[index].to_numpy(), dtype=types.get(index, "S1"))

    if (column(width) != b"").any():
        raise ValueError("a row is too long")
    last = column(width - 1)
    empty = b"" if last.dtype.kind == "S" else ""
    if dialect.delimiter == " " and last.dtype.kind != "f" and (last == empty).any():
        raise ValueError("a row is too short")
    if '"' in body and len(frame) != body.rstrip().count("\n") + 1:
        raise ValueError("a quote may have swallowed rows")
    return {index: column(index) for index in types}


def number_names(tails: NDArray[Any], heads: NDArray[Any]) -> tuple[list[str], EdgeIds]:
    """Return the distinct names in order of appearance, and each row's tail and head among them.

    Raises ``OverflowError`` if the names need the dtype ``object`` to be told apart.
    """
    ends = np.stack([tails, heads], axis=1).ravel()
    if ends.dtype.kind == "S":
        names, codes = _number_packed(ends)
    else:
        codes, distinct = pd.factorize(ends)
        names = distinct.tolist()
    trimmed = list(map(str.strip, names))
    if trimmed != names:
        merged, distinct = pd.factorize(np.array(trimmed, dtype=object))
        names, codes = distinct.tolist(), merged[codes]
    return names, codes.astype(np.int64, copy=False).reshape(-1, 2)


def _number_packed(ends: NDArray[np.bytes_]) -> tuple[list[str], NDArray[np.intp]]:
    """Number fixed-width names by hashing them as 64-bit words."""
    words = ends.view(np.uint64).reshape(len(ends), -1)
    # Multiplying by an odd number keeps one-word names distinct, and spreads them over the table.
    keys = words[:, 0] * _MIXER
    for index in range(1, words.shape[1]):
        keys = (keys ^ (keys >> np.uint64(29)) ^ words[:, index]) * _MIXER
    codes, distinct = pd.factorize(keys)
    examples = np.empty(len(distinct), dtype=np.intp)
    examples[codes] = np.arange(len(codes))
    chosen = words.take(examples, axis=0)
    if words.shape[1] > 1 and not np.array_equal(chosen.take(codes, axis=0), words):
        raise OverflowError("two names share a hash")
    letters = chosen.view(np.uint8)
    if letters[:, -1].any():
        raise OverflowError("a name was cut off")
    letters[:, -1] = ord("\n")
    return letters[letters != 0].tobytes().decode().split("\n")[:-1], codes
