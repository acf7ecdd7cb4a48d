"""One comparison of a load with what a part may carry."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True)
class Check:
    """``value`` must not exceed ``limit``, which already includes any safety factor.

    ``what`` names the value, and may go on with ", against" and what sets the limit.
    """

    what: str
    value: float
    limit: float
    unit: str
    part: str = ""

    @property
    def use(self) -> float:
        """The share of the limit that is used."""
        return self.value / self.limit if self.limit > 0 else float("inf")

    @property
    def holds(self) -> bool:
        return self.use <= 1 + 1e-9

    def __str__(self) -> str:
        where = f"{self.part}: " if self.part else ""
        what, _, source = self.what.partition(", against ")
        digits = next((n for n in range(3, 7) if f"{self.value:.{n}g}" != f"{self.limit:.{n}g}"), 3)
        unit = self.unit if self.unit in ("°", "%") else f" {self.unit}"
        value, limit = (
            np.format_float_positional(x, digits, fractional=False, trim="-") + unit
            for x in (self.value, self.limit)
        )
        verdict = f"{'within' if self.holds else 'over'} the limit of {limit}"
        return f"{where}{what} is {value}, {verdict}{f' set by {source}' if source else ''}"


def worst(checks: Iterable[Check]) -> Check:
    """The check with the least margin."""
    return max(checks, key=lambda check: check.use)


def of_part(part: str, checks: Iterable[Check]) -> tuple[Check, ...]:
    """The checks with the name of the part that they are about."""
    return tuple(replace(check, part=part) for check in checks)
