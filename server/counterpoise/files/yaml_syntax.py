"""YAML with line numbers, built from PyYAML's events so that no scalar's type is guessed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import yaml

from counterpoise.errors import InputError
from counterpoise.files.text import DEEPEST_NESTING, Text, quoted
from counterpoise.files.tree import Node, add_entry

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_PASTED_SPACES = r"(?m)(?:^|(?<=[-:,]))[ \xa0]+"
"""Text copied from a web page has no-break spaces where YAML needs plain ones."""
_NULLS = ("", "~", "null", "Null", "NULL")
_PLAIN_TAGS = {
    None,
    "!",
    *(f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "bool", "seq", "map")),
}


def parse_yaml(text: Text) -> Node:
    """The one document that ``text`` holds. Aliases and ``<<`` merges are resolved."""
    content = re.sub(_PASTED_SPACES, lambda spaces: " " * len(spaces[0]), text.content)
    builder = _Builder(text, yaml.parse(content, _LOADER))
    try:
        documents = [
            builder.node(next(builder.events), depth=1)
            for event in builder.events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(text, error) from None
    except yaml.reader.ReaderError as error:
        character = chr(error.character)
        raise text.error(
            text.line_at(content.find(character)),
            f"has the control character {character!r}. Remove it.",
        ) from None
    documents = [document for document in documents if document.value is not None]
    if not documents:
        raise text.error(1, "the file is empty but for comments. Check that it was saved.")
    if len(documents) > 1:
        raise text.error(documents[1].line, "a second document starts here. Keep one to a file.")
    return documents[0]


def format_yaml(plain: object) -> str:
    """Block style, with each list of numbers on one line."""
    return yaml.safe_dump(
        plain, sort_keys=False, default_flow_style=None, allow_unicode=True, width=200
    )


class _Builder:
    """Counts an alias as all that it stands for, so a blow-up is refused before it is expanded."""

    def __init__(self, text: Text, events: Iterator[Any]) -> None:
        self.text, self.events = text, events
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.count = 0

    def node(self, event: Any, depth: int) -> Node:
        line, before = event.start_mark.line + 1, self.count
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.text.error(
                    line, f"the alias *{event.anchor} follows no finished anchor. Define it above."
                )
            node, size = self.anchors[event.anchor]
            self.count += size
            self.text.check_size(line, depth, self.count)
            return Node(node.value, line)
        self.count += 1
        self.text.check_size(line, depth, self.count)
        if event.tag not in _PLAIN_TAGS:
            raise self.text.error(line, f"the tag {quoted(event.tag)} is not read. Remove it.")
        if isinstance(event, yaml.ScalarEvent):
            is_null = event.implicit[0] and event.value in _NULLS
            node = Node(None if is_null else event.value, line)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node(list(self.members(depth)), line)
        else:
            node = Node(self.mapping(depth), line)
        if event.anchor:
            self.anchors[event.anchor] = node, self.count - before
        return node

    def members(self, depth: int) -> Iterator[Node]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield self.node(event, depth + 1)

    def mapping(self, depth: int) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        members = self.members(depth)
        for key, entry in zip(members, members, strict=True):
            if not isinstance(key.value, str):
                raise self.text.error(key.line, "a key is not a name. Write `key: value`.")
            add_entry(self.text, entries, key.value, Node(entry.value, key.line))
        merge = entries.pop("<<", Node([], 0))
        for source in merge.value if isinstance(merge.value, list) else [merge]:
            if not isinstance(source.value, dict):
                raise self.text.error(merge.line, "`<<` takes mappings. Give the alias of one.")
            entries = source.value | entries
        return entries


def _syntax_error(text: Text, error: yaml.MarkedYAMLError) -> InputError:
    lines = text.content.rstrip("\n").split("\n")
    line = min(error.problem_mark.line + 1 if error.problem_mark else 1, len(lines))
    problem = f"not YAML: {error.problem}"
    if error.context_mark and error.context_mark.line + 1 < line:
        problem += f" {error.context} from line {error.context_mark.line + 1}"
    if "nesting depth" in problem:  # libyaml's own limit, which it can meet while it looks ahead
        text.check_size(line, DEEPEST_NESTING + 1, 0)
    if "\t" in lines[line - 1]:
        return text.error(line, f"{problem}. Indent with spaces, not tabs.")
    return text.error(line, f"{problem}. Check the indentation, brackets and quotes.")
