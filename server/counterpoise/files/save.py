"""A mechanism to a JSON, YAML, URDF or MJCF file."""

from __future__ import annotations

import warnings
from os import PathLike
from pathlib import Path

from counterpoise.errors import InputError
from counterpoise.files.atomic import write_whole
from counterpoise.files.json_syntax import format_json
from counterpoise.model import Mechanism, validate
from counterpoise.plain import to_plain


def save_mechanism(mechanism: Mechanism, path: str | PathLike[str]) -> None:
    """Write ``.json``, ``.yaml``, ``.urdf`` or ``.xml`` (MJCF), whole or not at all.

    What the format cannot hold is a ``UserWarning``.
    """
    content, notes = format_mechanism(mechanism, path)
    write_whole(path, content)
    for note in notes:
        warnings.warn(note, stacklevel=2)


def format_mechanism(
    mechanism: Mechanism, path: str | PathLike[str]
) -> tuple[str, tuple[str, ...]]:
    """The text for a file with the suffix of ``path``, and warnings of what it cannot hold."""
    validate(mechanism)
    match Path(path).suffix.lower():
        case ".json":
            return format_json(to_plain(mechanism)) + "\n", ()
        case ".yaml" | ".yml":
            from counterpoise.files.yaml_syntax import format_yaml

            return format_yaml(to_plain(mechanism)), ()
        case ".urdf":
            from counterpoise.files.urdf.writer import write_urdf

            return write_urdf(mechanism)
        case ".xml":
            from counterpoise.files.mjcf import write_mjcf

            return write_mjcf(mechanism)
    raise InputError(str(path), "has no known suffix. Use .json, .yaml, .urdf, or .xml for MJCF.")
