"""Reading and weighing a real STEP assembly, beside CadQuery's own importer."""

from __future__ import annotations

from harness import Ratio, best_time, sample


def measure() -> list[Ratio]:
    path = sample("step/koch_arm_fusion.step")

    import cadquery as cq

    from cq_counterpoise.intake.step import read_step

    ours = best_time(lambda: sum(body.bulk.mass for body in read_step(path)), 3)
    theirs = best_time(lambda: cq.importers.importStep(str(path)).val().Volume(), 3)
    work = "Reading and weighing the Koch arm's STEP"
    return [Ratio(work, "cq.importers.importStep plus Volume()", ours / theirs, 1.3)]
