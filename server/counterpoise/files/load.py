"""A mechanism from a file."""

from __future__ import annotations

import json
from os import PathLike
from pathlib import Path

from google.protobuf import json_format

from counterpoise.model import Mechanism, validate
from counterpoise.service import wire
from counterpoise.v1 import mechanism_pb2


def load_mechanism(path: str | PathLike[str]) -> Mechanism:
    """Read and validate a mechanism file."""
    data = json.loads(Path(path).read_text("utf-8"))
    for joint in data["joints"]:
        joint["type"] = "JOINT_TYPE_" + joint["type"].upper()
    mechanism = wire.read(json_format.ParseDict(data, mechanism_pb2.Mechanism()), Mechanism)
    validate(mechanism)
    return mechanism
