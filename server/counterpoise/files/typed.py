"""JSON and YAML that people type, read into frozen dataclasses."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping
from enum import StrEnum
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from counterpoise.errors import InputError, unknown_name
from counterpoise.files.json_syntax import parse_json
from counterpoise.files.text import Text, parse_number, quoted
from counterpoise.files.tree import Node
from counterpoise.model.validation import check_number

T = TypeVar("T")

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_SHAPES = {dict: "keys with values", list: "a list", str: "a single value", NoneType: "nothing"}


def parse(text: Text) -> Node:
    """JSON or YAML: by the file's suffix, or else by whether it opens with a brace."""
    name = text.path.lower()
    opens_as_json = text.content.lstrip().startswith(("{", "//", "/*"))
    if name.endswith(".json") or (opens_as_json and not name.endswith((".yaml", ".yml"))):
        return parse_json(text)
    from counterpoise.files.yaml_syntax import parse_yaml

    return parse_yaml(text)


def fill(text: Text, root: Node, kind: type[T]) -> tuple[T, dict[str, int]]:
    """The dataclass ``kind`` that ``root`` describes, and each field's line for ``Text.pointing``.

    Fields may be ``str``, ``float``, ``int``, ``bool``, a ``StrEnum``, a dataclass,
    ``tuple[X, ...]``, ``Mapping[str, X]`` or a union of these. Keys and keywords match in any
    letter case, with or without underscores. A null counts as left out, but for a plain
    ``float``, where a forgotten number would silently become the default.
    """
    lines: dict[str, int] = {}
    with text.pointing(lines):
        return _convert(root, kind, "", lines), lines


def keyword(word: str) -> str:
    """What ``free_length``, ``freeLength`` and ``Free-Length`` have in common."""
    return re.sub(r"[\s_-]", "", word).lower()


def _convert(node: Node, kind: Any, field: str, lines: dict[str, int]) -> Any:
    lines[field] = node.line
    value = node.value
    choices = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
    fitting = [choice for choice in choices if isinstance(value, _shape(choice))]
    if not fitting:
        wanted = " or ".join(
            dict.fromkeys(_SHAPES[_shape(c)] for c in choices if c is not NoneType)
        )
        found = quoted(value) if isinstance(value, str) else _SHAPES[type(value)]
        raise InputError(field, f"found {found}. Give {wanted}.")
    if isinstance(value, str):
        for choice in fitting[:-1]:
            try:
                return _scalar(value, choice, field)
            except InputError:
                continue
        return _scalar(value, fitting[-1], field)
    if isinstance(value, list):
        member = get_args(fitting[0])[0]
        return tuple(_convert(item, member, f"{field}[{i}]", lines) for i, item in enumerate(value))
    if value is None:
        return None
    if dataclasses.is_dataclass(fitting[0]):
        return _record(value, fitting[0], field, lines)
    member = get_args(fitting[0])[1]
    return {key: _convert(item, member, _within(field, key), lines) for key, item in value.items()}


@cache
def _shape(kind: Any) -> type:
    if dataclasses.is_dataclass(kind) or get_origin(kind) in (dict, Mapping):
        return dict
    if get_origin(kind) is tuple:
        return list
    return NoneType if kind is NoneType else str


@cache
def _field_types(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in dataclasses.fields(kind)}


def _record(entries: dict[str, Node], kind: Any, field: str, lines: dict[str, int]) -> Any:
    types = _field_types(kind)
    names = {keyword(name): name for name in types}
    given: dict[str, Node] = {}
    for key, entry in entries.items():
        name = names.get(keyword(key))
        if name is None or name in given:
            lines[field] = entry.line
            if name is not None:
                raise InputError(
                    field,
                    f"duplicate key {name!r}: it is also on line {given[name].line}. Keep one.",
                )
            if key.isdigit() and entry.value is None:
                raise InputError(field, f"',{key}' ends a number. Write decimals with a point.")
            raise unknown_name(field, "key", key[:100], types)
        if entry.value is None and types[name] is float:
            lines[_within(field, name)] = entry.line
            raise InputError(
                _within(field, name), "has no value. Give a number, or remove the key."
            )
        given[name] = entry
    values = {
        name: _convert(entry, types[name], _within(field, name), lines)
        for name, entry in given.items()
        if entry.value is not None
    }
    for slot in dataclasses.fields(kind):
        if slot.name not in values and slot.default is slot.default_factory:  # both MISSING
            raise InputError(_within(field, slot.name), "is missing. Give it a value.")
    return kind(**values)


def _scalar(word: str, kind: Any, field: str) -> Any:
    if kind is str:
        return word
    if kind is bool:
        if keyword(word) not in _TRUTH:
            raise InputError(field, f"found {quoted(word)}. Give true or false.")
        return _TRUTH[keyword(word)]
    if issubclass(kind, StrEnum):
        members = {keyword(member): member for member in kind}
        bare = keyword(word).removeprefix(kind.__name__.lower())  # the prefix on the wire
        if bare not in members:
            noun = re.sub(r"(?<=.)([A-Z])", r" \1", kind.__name__).strip("_ ").lower()
            raise unknown_name(field, noun, word[:100], map(str, kind))
        return members[bare]
    number = parse_number(field, word)
    check_number(field, number)
    if kind is int and not number.is_integer():
        raise InputError(field, f"is {number:g}. Give a whole number.")
    return kind(number)


def _within(field: str, name: str) -> str:
    return f"{field}.{name}" if field else name
