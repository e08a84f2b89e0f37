"""Graph files and update files."""

from amoeba_spt.files.notices import InputNotice

__all__ = ["InputNotice"]
