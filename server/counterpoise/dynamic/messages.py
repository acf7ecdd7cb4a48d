"""What the dynamic calls take and return: mirrors of the messages in ``dynamic.proto``."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class DynamicOptions:
    """See the schema."""


@dataclass(frozen=True)
class DynamicResult:
    """See the schema."""


@dataclass(frozen=True)
class DesignSpaceOptions:
    """See the schema."""


@dataclass(frozen=True)
class DesignSpaceResult:
    """See the schema."""
