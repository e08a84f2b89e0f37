"""Read lengths from text, with a decimal point or a decimal comma."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from amoeba_spt._types import Floats
from amoeba_spt.files.request import Request, quote

_MISSING = frozenset({"", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "nil"})
_NUMBER_LIKE = re.compile(r"[-+\u2212]?(?:[.,]?\d[\d.,']*+(?:e[-+]?\d+)?|inf(?:inity)?|∞)", re.I)
_QUANTITY = re.compile(r"[-+\u2212$€£]?\s?[.,]?\d[\d.,'\s]*+(?:e[-+]?\d+)?\s?[^\d\s]{0,8}", re.I)
# 1.234 and 1,234 are a little over one or a little over a thousand.
_EITHER_WAY = re.compile(r"\+?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUP_MARKS = " '\u2019\xa0\u202f\u2009"
_PLAIN = re.compile(r"[-+]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:e[-+]?[0-9]+)?|inf|infinity)", re.I)
_GROUPED = {
    decimal: re.compile(
        rf"[-+]?[1-9][0-9]{{0,2}}([{other}{_GROUP_MARKS}])[0-9]{{3}}(?:\1[0-9]{{3}})*"
        rf"(?:[{decimal}][0-9]*)?"
    )
    for decimal, other in (".,", ",.")
}


def is_number(cell: str) -> bool:
    return bool(_NUMBER_LIKE.fullmatch(cell))


def is_quantity(cell: str) -> bool:
    """Also accept ``5 km``: such a column is refused later, which beats ignoring it."""
    return is_number(cell) or bool(_QUANTITY.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def parse_lengths(
    request: Request, cells: Sequence[str], line_of: Callable[[int], int], usual: str = "."
) -> Floats:
    """Convert trimmed cells, or refuse the first bad one.

    ``usual`` is the decimal mark that goes with the file's delimiter. A column whose only marks
    are the other one, each before three digits, is ambiguous.
    """
    distinct = list(dict.fromkeys(cells))
    decimal = request.decimal or _find_decimal(distinct, usual)
    values = {}
    for cell in distinct:
        try:
            if decimal is None and _EITHER_WAY.fullmatch(cell):
                raise ValueError(
                    f"the length {quote(cell)} may have a decimal mark or a thousands mark; "
                    f"give the decimal mark, '.' or ',', with {request.option('decimal')}"
                )
            values[cell] = _parse(cell, decimal or usual)
        except ValueError as error:
            raise request.error(str(error), line_of(cells.index(cell))) from None
    return np.fromiter(map(values.__getitem__, cells), dtype=np.float64, count=len(cells))


def _find_decimal(cells: list[str], usual: str) -> str | None:
    """Go by the first cell that only one decimal mark explains."""
    undecided = set()
    for cell in cells:
        if _EITHER_WAY.fullmatch(cell):
            undecided.add(cell[-4])
        elif "." in cell or "," in cell:
            fitting = [mark for mark in ".," if _standardise(cell, mark)]
            if len(fitting) == 1:
                return fitting[0]
    return usual if undecided <= {usual} else None


def _standardise(cell: str, decimal: str) -> str | None:
    """Spell a number as ``float`` wants it, or return None if it is none."""
    text = cell.replace("\u2212", "-").replace("∞", "inf")
    if grouped := _GROUPED[decimal].fullmatch(text):
        text = text.replace(grouped[1], "")
    if decimal == ",":
        if "." in text:
            return None
        text = text.replace(",", ".")
    return text if _PLAIN.fullmatch(text) else None


def _parse(cell: str, decimal: str) -> float:
    text = cell if decimal == "." and _PLAIN.fullmatch(cell) else _standardise(cell, decimal)
    if text is None:
        if is_missing(cell):
            state = "NaN" if cell.lower() == "nan" else "missing"
            raise ValueError(f"the length is {state}; give a number, or inf for a closed edge")
        if _standardise(cell, "," if decimal == "." else "."):
            raise ValueError(
                f"the length {quote(cell)} does not go with the decimal mark {decimal!r}; "
                "use one mark throughout"
            )
        raise ValueError(f"the length {quote(cell)} is not a number; a closed edge is inf")
    value = float(text)
    if value < 0:
        raise ValueError(
            f"the length {quote(cell)} is negative; use 0 or more, or inf for a closed edge"
        )
    if value == np.inf and "n" not in text.lower():
        raise ValueError(f"the length {quote(cell)} is too large; use inf for a closed edge")
    return value
