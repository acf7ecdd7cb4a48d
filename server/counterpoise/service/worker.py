"""A worker process: it answers batch items from standard input on standard output.

Each message follows its length. An empty message first tells the server that the worker is ready.
"""

from __future__ import annotations

import os
import queue
import struct
import sys
import threading
import traceback
from importlib import import_module
from typing import BinaryIO

from counterpoise.errors import CounterpoiseError
from counterpoise.service import failures
from counterpoise.service.calls import unpack
from counterpoise.service.log import log
from counterpoise.v1.batch_pb2 import BatchRequest, BatchResponse

LENGTH = struct.Struct(">I")

_PRELOADED = (
    "counterpoise.check.solve",
    "counterpoise.dynamic.solve",
    "counterpoise.static.solve",
    "scipy.optimize",
)
"""Loaded ahead, or a short deadline would kill worker after worker in the middle of an import."""


def answer(item: BatchRequest) -> BatchResponse:
    """Solve one item. Every error becomes its failure."""
    try:
        call, request = unpack(item)
        return BatchResponse(id=item.id, **{call.field: call.answer(request)})
    except Exception as error:
        if not isinstance(error, CounterpoiseError):
            log("fault", traceback=traceback.format_exc())
        return BatchResponse(id=item.id, failure=failures.from_error(error))


def main() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # so that no library prints into the answers
    items: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, items), daemon=True).start()
    for module in _PRELOADED:
        import_module(module)
    reply = b""
    while True:
        answers.write(LENGTH.pack(len(reply)) + reply)
        answers.flush()
        reply = answer(BatchRequest.FromString(items.get())).SerializeToString()


def _listen(source: BinaryIO, items: queue.SimpleQueue[bytes]) -> None:
    """Pass items on. When the server is gone, end the process even in the middle of a solve."""
    while len(header := source.read(LENGTH.size)) == LENGTH.size:
        items.put(source.read(*LENGTH.unpack(header)))
    os._exit(0)


if __name__ == "__main__":
    main()
