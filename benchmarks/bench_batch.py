"""A parameter sweep through a server, on two workers and on one."""

from __future__ import annotations

import subprocess
import sys
from dataclasses import replace

from harness import ROOT, Ratio, best_time

from counterpoise import Client, Mechanism, StaticOptions, load_mechanism

ARMS = 1_000


def measure() -> list[Ratio]:
    arm = load_mechanism(ROOT / "tests/cases/arm-2r.json")
    *others, last = arm.links
    arms = [
        replace(arm, links=(*others, replace(last, mass=last.mass * (1 + number / ARMS))))
        for number in range(ARMS)
    ]
    work = f"A batch of {ARMS:,} two-link arms on two workers"
    return [Ratio(work, "one worker", _seconds(arms, workers=2) / _seconds(arms, workers=1), 0.6)]


def _seconds(arms: list[Mechanism], workers: int) -> float:
    serve = [sys.executable, "-m", "counterpoise", "serve", "--listen=127.0.0.1:0"]
    with subprocess.Popen(
        [*serve, f"--workers={workers}"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as server:
        try:
            assert server.stdout is not None
            with Client(server.stdout.readline().decode().split()[-1]) as client:
                _sweep(client, arms[:20])
                return best_time(lambda: _sweep(client, arms), 1)
        finally:
            server.terminate()


def _sweep(client: Client, arms: list[Mechanism]) -> None:
    results = client.batch(arms, StaticOptions(method="recursive"), progress=False)
    assert all(result.exact for result in results)
