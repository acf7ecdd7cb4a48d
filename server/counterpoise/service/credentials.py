"""The bearer token and the TLS files, for the server and the client."""

from __future__ import annotations

import os
import re
from os import PathLike
from pathlib import Path

from counterpoise.errors import InputError

TOKEN_VARIABLE = "COUNTERPOISE_TOKEN"


def authorization(token: str | None) -> str | None:
    """The value of the ``authorization`` metadata for ``token``, or else for the environment's."""
    field = "token"
    if token is None:
        field, token = TOKEN_VARIABLE, os.environ.get(TOKEN_VARIABLE)
        if not token:
            return None
    if not re.fullmatch(r"[!-~]{1,1000}", token.strip()):
        raise InputError(field, "is not a token. Give 1 to 1,000 ASCII characters and no spaces.")
    return f"Bearer {token.strip()}"


def read_pem(path: str | PathLike[str], kind: str) -> bytes:
    """A PEM file that holds a ``kind``: ``CERTIFICATE`` or ``PRIVATE KEY``."""
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}. Give a PEM file.") from None
    if f"{kind}-----".encode() not in content:
        raise InputError(str(path), f"holds no {kind.lower()}. Give one in PEM form.")
    return content
