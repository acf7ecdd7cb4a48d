"""The server's log: one JSON object a line, on standard error."""

from __future__ import annotations

import json
import sys
from contextlib import suppress
from datetime import UTC, datetime


def log(event: str, **facts: object) -> None:
    """Write one line. A log that nobody reads any more does not stop the server."""
    time = datetime.now(UTC).isoformat(timespec="milliseconds")
    with suppress(OSError):
        sys.stderr.write(json.dumps({"time": time, "event": event, **facts}) + "\n")
        sys.stderr.flush()
