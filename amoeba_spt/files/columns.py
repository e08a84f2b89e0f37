"""Decide which columns or attributes hold the tail, the head and the length."""

import re
from collections.abc import Sequence

from amoeba_spt.files.lengths import is_quantity
from amoeba_spt.files.request import Request, listing, quote

_TAIL_WORDS = {"tail", "source", "src", "from", "origin", "orig", "start", "init", "begin"}
_HEAD_WORDS = {"head", "target", "tgt", "dst", "dest", "destination", "to", "end", "term", "sink"}
# These could as well be nodes, so they count only in a row already known to be the header.
_SHORT_PAIRS = (("u", "v"), ("a", "b"), ("i", "j"), ("s", "t"), ("o", "d"), ("f", "t"), ("1", "2"))
_LENGTH_WORDS = {
    *("length", "len", "weight", "w", "wt", "cost", "distance", "dist", "value", "metric"),
    *("time", "traveltime", "freeflowtime", "duration", "latency", "delay"),
    *("km", "miles", "meters", "metres", "minutes", "seconds"),
}
_ID_WORDS = {"", "id", "link", "edge", "arc", "index", "row", "no", "nr", "key", "fid", "osmid"}
_UNIT = re.compile(r"[(\[][^(\[]*[)\]]$|[_ ](?:k?m|mi|ft|m?s|sec|min|h)$")
_FILLER = re.compile(r"^(?:node|vertex|edge|link|new)(?=.)|(?<=.)(?:node|vertex|name)?(?:id)?$")


def essence(name: str) -> str:
    """Reduce ``From_Node_ID`` to ``from``, and ``Length (km)`` to ``length``."""
    letters = re.sub(r"[\W_]", "", _UNIT.sub("", name[:200].casefold()))
    return letters if letters in _ID_WORDS else _FILLER.sub("", letters)


def names_a_length(name: str) -> bool:
    return essence(name).removesuffix("s") in _LENGTH_WORDS or essence(name) in _LENGTH_WORDS


def names_an_id(name: str) -> bool:
    return essence(name) in _ID_WORDS or name.startswith("Unnamed: ")


def names_both_ends(cells: Sequence[str]) -> bool:
    words = set(map(essence, cells))
    return bool(words & _TAIL_WORDS and words & _HEAD_WORDS)


def find_name(names: Sequence[str], wanted: str) -> list[int]:
    """List the columns of this name: spelled exactly so, or else but for case and blanks."""
    exact = [column for column, name in enumerate(names) if name == wanted]
    return exact or [column for column, name in enumerate(names) if _fold(name) == _fold(wanted)]


def named_column(
    request: Request, option: str, names: Sequence[str], line: int | None, noun: str = "column"
) -> int | None:
    """Return the column that an option asks for, by name or by number from 1."""
    wanted = getattr(request, option)
    if wanted is None:
        return None
    found = find_name(names, wanted)
    if len(found) > 1:
        raise request.error(f"{len(found)} {noun}s are called {quote(wanted)}; rename one", line)
    if found:
        return found[0]
    if noun == "column" and wanted in map(str, range(1, len(names) + 1)):
        return int(wanted) - 1
    present = f"the {noun}s are {listing(list(names))}" if names else f"the file has no {noun}s"
    raise request.unknown_column(option, f"there is no {noun} {quote(wanted)}; {present}", line)


def choose_ends(
    request: Request, names: Sequence[str], sample: list[list[str]], line: int
) -> tuple[int, int]:
    """Go by the options, then by the header's words, then by position."""
    tail, head, length = (named_column(request, o, names, line) for o in ("tail", "head", "weight"))
    given = [column for column in (tail, head, length) if column is not None]
    if len(set(given)) < len(given):
        raise request.error("the tail, head and weight options must name different columns", line)
    if tail is not None and head is not None:
        return tail, head
    free = [c for c in range(len(names)) if c not in given and any(row[c] for row in sample)]
    words = {column: essence(names[column]) for column in free}
    tails = [tail] if tail is not None else [c for c in free if words[c] in _TAIL_WORDS]
    heads = [head] if head is not None else [c for c in free if words[c] in _HEAD_WORDS]
    if len(tails) == len(heads) == 1:
        return tails[0], heads[0]
    plain = [c for c in free if not names_an_id(names[c]) and not names_a_length(names[c])]
    if len(tails) + len(heads) == 1:
        others = [column for column in plain if column not in tails + heads]
        if len(others) == 1:
            return (tails[0], others[0]) if tails else (others[0], heads[0])
    elif not tails and not heads:
        by_word = {word: column for column, word in words.items() if not names[column].isdigit()}
        for first, second in _SHORT_PAIRS:
            if first in by_word and second in by_word:
                return by_word[first], by_word[second]
        if len(plain) < 2:
            plain = free
        if len(plain) == 2 or (len(plain) > 2 and not _counts_rows(sample, *plain[:2])):
            if len(plain) > 2 and not names[plain[0]].isdigit():
                ends = f"{quote(names[plain[0]])} to {quote(names[plain[1]])}"
                request.notify(f"edges are taken to run from {ends}")
            return plain[0], plain[1]
    raise request.error(
        f"cannot tell which of the columns {listing(list(names))} hold the ends of an edge; "
        f"name them with {request.option('tail')} and {request.option('head')}",
        line,
    )


def choose_length(
    request: Request, samples: list[tuple[str, list[str]]], line: int | None, noun: str = "column"
) -> int | None:
    """Pick among (name, some values): the only one named like a length, else the only numeric."""
    candidates = [index for index, (name, _) in enumerate(samples) if names_a_length(name)]
    if len(candidates) == 1:
        return candidates[0]
    numeric = [
        index
        for index, (name, values) in enumerate(samples)
        if not names_an_id(name) and any(map(is_quantity, values))
    ]
    candidates = candidates or numeric
    if len(candidates) > 1:
        found = listing([samples[index][0] for index in sorted({*candidates, *numeric})])
        cause = f"the length could be any of the {noun}s {found}"
        raise request.error(f"{cause}; choose one with {request.option('weight')}", line)
    if candidates and not (name := samples[candidates[0]][0]).isdigit():
        request.notify(f"lengths are taken from {quote(name)}, the only numeric {noun}")
    return candidates[0] if candidates else None


def _counts_rows(sample: list[list[str]], first: int, second: int) -> bool:
    """Whether a wide table starts with row numbers, as opposed to the path 1, 2, 3."""
    cells = [row[first] for row in sample]
    counts = ([str(start + row) for row in range(len(cells))] for start in (0, 1))
    is_path = cells[1:] == [row[second] for row in sample[:-1]]
    return len(sample[0]) > 3 and len(cells) > 2 and cells in counts and not is_path


def _fold(name: str) -> str:
    return re.sub(r"[\s_]+", " ", name.strip().casefold())
