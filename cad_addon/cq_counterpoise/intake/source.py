"""The bytes of a CAD file."""

from __future__ import annotations

from pathlib import Path

from counterpoise.errors import InputError

LARGEST_CAD_FILE = 2**30
"""Bytes, also after unpacking."""


def read_bytes(path: Path) -> bytes:
    """The whole file, which must be neither empty nor over the limit."""
    try:
        if path.stat().st_size > LARGEST_CAD_FILE:
            raise InputError(
                str(path), "is over the limit of 1 GiB. Export fewer or coarser parts."
            )
        with path.open("rb") as stream:
            data = stream.read(LARGEST_CAD_FILE)
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}. Check the path.") from None
    if not data:
        raise InputError(str(path), "is empty. Export it again from the CAD program.")
    if data.startswith(b"version https://git-lfs"):
        raise InputError(str(path), "is only a Git LFS pointer. Fetch it with `git lfs pull`.")
    return data
