"""Tell the user what a reader had to assume."""

import warnings
from os import PathLike


class InputNotice(UserWarning):
    """A file was read under an assumption that is worth checking."""


def notify(path: str | PathLike[str], message: str) -> None:
    warnings.warn(f"{path}: {message}", InputNotice, stacklevel=2)
