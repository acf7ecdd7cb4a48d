"""Writing a file whole or not at all."""

from __future__ import annotations

import os
from os import PathLike
from pathlib import Path

from counterpoise.errors import InputError


def write_whole(path: str | PathLike[str], content: str | bytes) -> None:
    """Replace the file at ``path`` in one step; text is written as UTF-8."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".counterpoise-{os.urandom(6).hex()}.part")
    try:
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            str(path), f"cannot be written: {error.strerror}. Give a file in a writable folder."
        ) from None
