"""What JSON and YAML both parse into: text, lists and mappings that know their lines."""

from __future__ import annotations

from typing import NamedTuple

from counterpoise.files.text import Text, quoted


class Node(NamedTuple):
    """A value and its line, which inside a mapping is the line of its key.

    Numbers and truth values stay text until a field says what they are, so a joint may be called
    ``no`` or ``1e3``. ``None`` is null.
    """

    value: dict[str, Node] | list[Node] | str | None
    line: int


def add_entry(text: Text, mapping: dict[str, Node], key: str, entry: Node) -> None:
    """Put ``entry`` into ``mapping``, refusing a key that is there already."""
    if key in mapping:
        raise text.error(
            entry.line,
            f"duplicate key {quoted(key)}: it is also on line {mapping[key].line}. Keep one.",
        )
    mapping[key] = entry
