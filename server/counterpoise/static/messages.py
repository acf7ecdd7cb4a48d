"""What the static calls take and return: mirrors of the messages in ``static.proto``."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class StaticOptions:
    """See the schema."""


@dataclass(frozen=True)
class StaticResult:
    """See the schema."""


@dataclass(frozen=True)
class ConditionsOptions:
    """See the schema."""


@dataclass(frozen=True)
class ConditionsResult:
    """See the schema."""
