"""Many requests at once, where each one fails alone."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from counterpoise.errors import CounterpoiseError, InputError
from counterpoise.model import Mechanism
from counterpoise.service import failures, limits, wire
from counterpoise.service.calls import call_for
from counterpoise.v1.batch_pb2 import BatchRequest, BatchResponse

Progress = Callable[[int, int], object]
"""Is told how many items are done, and how many there are."""


def run(
    mechanisms: Sequence[Mechanism],
    options: Sequence[object],
    answers: Callable[[Sequence[BatchRequest]], Iterable[BatchResponse]],
    progress: Progress,
) -> list[Any]:
    """A result or an error for each mechanism. ``answers`` solves items, in any order."""
    if len(options) != len(mechanisms):
        raise InputError(
            "options",
            f"has {len(options)} entries for {len(mechanisms)} mechanisms. Give one for each, or "
            "a single one for all.",
        )
    calls = [call_for(choice) for choice in options]
    outcomes: dict[int, Any] = {}

    def settle(index: int, outcome: object) -> None:
        outcomes[index] = outcome
        progress(len(outcomes), len(mechanisms))

    items = []
    for index, call in enumerate(calls):
        try:
            request = call.request(mechanisms[index], options[index])
            limits.enforce(request)
            items.append(BatchRequest(id=index, **{call.field: request}))
        except InputError as error:
            settle(index, error)
    refused = len(outcomes)
    try:
        for answer in answers(items):
            call = calls[answer.id]
            if answer.HasField("failure"):
                settle(answer.id, failures.to_error(answer.failure))
            else:
                settle(answer.id, wire.read(getattr(answer, call.field), call.result))
    except CounterpoiseError as error:
        if len(outcomes) == refused:
            raise
        for item in items:  # the server was lost on the way: keep what it did answer
            if item.id not in outcomes:
                settle(item.id, error)
    return [outcomes[index] for index in range(len(mechanisms))]


def show_progress(done: int, total: int) -> None:
    """A counter on standard error: in place on a terminal, and else a line for each tenth."""
    in_place = sys.stderr.isatty()
    steps = 1000 if in_place else 10
    if done * steps // total > (done - 1) * steps // total:
        end = "\r" if in_place and done < total else "\n"
        print(f"{done} of {total} done", end=end, file=sys.stderr, flush=True)
