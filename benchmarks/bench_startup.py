"""The whole ``counterpoise static`` process on the smallest input."""

from __future__ import annotations

import subprocess
import sys
import sysconfig
from functools import partial
from pathlib import Path

from harness import ROOT, Ratio, best_time

IMPORTS = "import numpy, scipy.linalg, grpc"
ROUNDS = 11


def measure() -> list[Ratio]:
    script = Path(sysconfig.get_path("scripts"), "counterpoise")
    commands = [script, "static", ROOT / "tests/cases/lever.json"], [sys.executable, "-c", IMPORTS]
    runs = [partial(subprocess.run, words, check=True, capture_output=True) for words in commands]
    ours, theirs = zip(*([best_time(run, 1) for run in runs] for _ in range(ROUNDS)), strict=True)
    return [
        Ratio(
            "`counterpoise static` on the lever, whole process",
            f'`python -c "{IMPORTS}"`',
            min(ours) / min(theirs),
            1.5,
        )
    ]
