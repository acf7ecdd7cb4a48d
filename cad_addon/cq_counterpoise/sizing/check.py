"""One comparison of a load with what a part may carry."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Check:
    """``value`` must not exceed ``limit``, which already includes any safety factor."""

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
        return (
            f"{where}{self.what} is {self.value:.3g} {self.unit}, where {self.limit:.3g} is allowed"
        )


def worst(checks: Iterable[Check]) -> Check:
    """The check with the least margin."""
    return max(checks, key=lambda check: check.use)


def of_part(part: str, checks: Iterable[Check]) -> tuple[Check, ...]:
    """The checks with the name of the part that they are about."""
    return tuple(replace(check, part=part) for check in checks)
