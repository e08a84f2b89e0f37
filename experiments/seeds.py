"""Seeds that depend on what is drawn, never on when or where."""

import hashlib
import json


def derive_seed(*coordinates: str | float | None) -> int:
    """Hash ``coordinates`` to 48 bits, few enough digits for a spreadsheet to keep."""
    digest = hashlib.sha256(json.dumps(coordinates).encode("ascii")).digest()
    return int.from_bytes(digest[:6], "big")
