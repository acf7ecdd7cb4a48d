"""The whole ``counterpoise static`` process on the smallest input."""

from __future__ import annotations

import sys

from harness import COUNTERPOISE, ROOT, Ratio, process_ratio

IMPORTS = "import numpy, scipy.linalg, grpc"


def measure() -> list[Ratio]:
    static = [COUNTERPOISE, "static", str(ROOT / "tests/cases/lever.json")]
    ratio = process_ratio(static, [sys.executable, "-c", IMPORTS], rounds=11)
    work = "`counterpoise static` on the lever, whole process"
    return [Ratio(work, f'`python -c "{IMPORTS}"`', ratio, 1.5)]
