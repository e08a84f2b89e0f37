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

from amoeba_spt.files.records import Dialect

# Before 3.1 the default parser drops digits, and reads 0.000000000000000000123 as 0.
_EXACT_FLOATS: dict[str, Any] = (
    {"float_precision": "round_trip"}
    if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    else {}
)
_BLOCK = 1 << 17
NUMBER = "number"


class Body:
    """A table's rows, without its comments."""

    def __init__(self, text: str, dialect: Dialect, width: int) -> None:
        if marks := [re.escape(mark) for mark in dialect.comment_marks if mark[0] in text]:
            text = re.sub(rf"\n[ \t]*(?:{'|'.join(marks)}).*", "\n", text)
        self._data, self._delimiter, self._width = text.encode(), dialect.delimiter, width

    def has_only_plain_integers(self) -> bool:
        """Whether no cell can be like 007 or +7, so that an integer tells how it was spelled."""
        if b"+" in self._data or re.match(rb"0[0-9]", self._data):
            return False
        letters = np.frombuffer(self._data, dtype=np.uint8)
        for start in range(0, len(letters), _BLOCK):
            block = letters[start : start + _BLOCK + 2]
            digit = block - ord("0") < 10
            inside_number = digit[:-2] | (block[:-2] == ord("."))
            if ((block[1:-1] == ord("0")) & digit[2:] & ~inside_number).any():
                return False
        return b"-" not in self._data or not re.search(rb"-0(?!\.)", self._data)

    def drop_blank_rows(self) -> bool:
        """Remove the rows of empty cells that spreadsheets write; return whether there were any."""
        blank = rf"\n[ {re.escape(self._delimiter)}]++(?![^\n])".encode()
        self._data, n_dropped = re.subn(blank, b"", self._data)
        return n_dropped > 0

    def read(self, types: dict[int, str]) -> dict[int, NDArray[Any]]:
        """Return the columns named in ``types``, with those dtypes; ``NUMBER`` is int or float."""
        # A spare column catches the long rows that pandas misses where its chunks meet.
        dtypes = dict.fromkeys(range(self._width + 1), "S1") | types
        frame = self._parse(dtypes)
        columns = {
            index: np.asarray(frame[index].to_numpy(), dtype=None if kind == NUMBER else kind)
            for index, kind in dtypes.items()
        }
        if any(columns[i].dtype.kind not in "if" for i in types if types[i] == NUMBER):
            raise ValueError("a cell is not a number")
        if (columns[self._width] != b"").any():
            raise ValueError("a row is too long")
        last = columns[self._width - 1]
        empty = {"S": b"", "O": ""}.get(last.dtype.kind)
        if self._delimiter == " " and empty is not None and (last == empty).any():
            raise ValueError("a row is too short")
        if b'"' in self._data and len(frame) != self._data.rstrip().count(b"\n") + 1:
            raise ValueError("a quote may have swallowed rows")
        return {index: columns[index] for index in types}

    def _parse(self, dtypes: dict[int, str]) -> pd.DataFrame:
        with warnings.catch_warnings():
            warnings.simplefilter("error", pd.errors.ParserWarning)
            warnings.simplefilter("error", pd.errors.DtypeWarning)
            try:
                frame: pd.DataFrame = pd.read_csv(
                    io.BytesIO(self._data),
                    sep=r"\s+" if self._delimiter == " " else self._delimiter,
                    header=None,
                    names=list(dtypes),
                    index_col=False,
                    dtype={index: kind for index, kind in dtypes.items() if kind != NUMBER},
                    na_filter=False,
                    skipinitialspace=True,
                    **_EXACT_FLOATS,
                )
            except (Warning, OverflowError) as error:
                raise ValueError(error) from None
        return frame
