"""The way out of a misspelt name."""

import difflib
from collections.abc import Iterable


def suggest(name: str, known: Iterable[str]) -> str:
    """Offer the nearest known name or, if none is near, all of them."""
    names = {each.casefold(): each for each in known}
    if near := difflib.get_close_matches(name.casefold()[:200], names, n=1):
        return f"did you mean {names[near[0]]!r}?"
    return f"choose from {', '.join(names.values())}" if names else "there are none to choose from"
