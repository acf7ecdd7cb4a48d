"""The design's parts, with identical ones together, and the names of their files."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from cq_counterpoise.hardware.component import Color
from cq_counterpoise.part import Part, Supply

_ORDER = (Supply.BUY, Supply.CUT, Supply.PRINT, Supply.MACHINE, Supply.REWORK, Supply.OWN)
_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")
_LONGEST = 60
_GREY = (0.75, 0.76, 0.78, 1.0)


@dataclass(frozen=True)
class Item:
    """One line of the bill. ``stem`` is its files' path without the ending, if it is to be made."""

    name: str
    parts: tuple[Part, ...]
    stem: str

    @property
    def part(self) -> Part:
        """The one that stands for all."""
        return self.parts[0]


def list_items(parts: Iterable[Part]) -> tuple[Item, ...]:
    """What to buy first, then what to make, then the user's parts."""
    groups: dict[tuple[str, ...], list[Part]] = {}
    for part in parts:
        key = (part.item, part.description, part.material.name) if part.item else (part.name,)
        groups.setdefault(key, []).append(part)
    items = []
    taken: set[str] = set()
    for (name, *_), alike in groups.items():
        is_made = alike[0].supply not in (Supply.BUY, Supply.OWN)
        items.append(
            Item(name, tuple(alike), f"parts/{_file_name(name, taken)}" if is_made else "")
        )
    return tuple(sorted(items, key=lambda i: (_ORDER.index(i.part.supply), i.part.kind, i.name)))


def color_of(part: Part) -> Color:
    """Its own colour, or grey."""
    return part.color or _GREY


def _file_name(name: str, taken: set[str]) -> str:
    """A name that every file system takes, and that differs from ``taken`` in more than case."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    wanted = re.sub(r"[^\w.-]+|\.\.+", "_", plain)[:_LONGEST].strip("._-") or "part"
    if _DEVICES.fullmatch(wanted):
        wanted = f"part_{wanted}"
    stem, count = wanted, 1
    while stem.lower() in taken:
        count += 1
        stem = f"{wanted}_{count}"
    taken.add(stem.lower())
    return stem
