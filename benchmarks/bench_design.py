"""The whole ``counterpoise design`` process on the lamp."""

from __future__ import annotations

import sys
import tempfile

from harness import COUNTERPOISE, ROOT, Ratio, process_ratio

IMPORT = "import cadquery"


def measure() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        design = [COUNTERPOISE, "design", str(ROOT / "examples/lamp.py"), "-o", folder]
        ratio = process_ratio(design, [sys.executable, "-c", IMPORT], rounds=3)
    work = "`counterpoise design` on the lamp, whole process"
    return [Ratio(work, f'`python -c "{IMPORT}"`', ratio, 5.0)]
