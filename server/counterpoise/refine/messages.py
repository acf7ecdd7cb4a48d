"""What ``RefineSprings`` takes and returns: mirrors of the messages in ``refine.proto``."""

from __future__ import annotations

from dataclasses import dataclass

from counterpoise.model import Spring


@dataclass(frozen=True)
class SpringLayout:
    """Zero-free-length springs that are meant to balance a mechanism together."""

    springs: tuple[Spring, ...]


@dataclass(frozen=True)
class RefineOptions:
    """Layouts that all join the same links in the same order, and what may change in them."""

    layouts: tuple[SpringLayout, ...] = ()
    hold_stiffness: bool = False


@dataclass(frozen=True)
class RefinedLayout:
    """One layout after refinement. ``energy_left`` is the share of the swing that stays."""

    springs: tuple[Spring, ...]
    exact: bool
    energy_left: float


@dataclass(frozen=True)
class RefineResult:
    """One refined layout for each that was given."""

    layouts: tuple[RefinedLayout, ...]
