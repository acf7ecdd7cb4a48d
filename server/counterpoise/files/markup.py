"""Writing XML: numbers with every digit, and users' names as text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import SupportsFloat
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from counterpoise.errors import InputError

_NOT_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"

Value = str | float | Iterable[SupportsFloat]


def add(parent: Element, tag: str, /, **attributes: Value) -> Element:
    """A new last child of ``parent``."""
    return ElementTree.SubElement(parent, tag, {k: spelled(v) for k, v in attributes.items()})


def spelled(value: Value) -> str:
    """An attribute's text."""
    if isinstance(value, str):
        return value
    numbers = value if isinstance(value, Iterable) else [value]
    return " ".join(repr(float(number) + 0.0).removesuffix(".0") for number in numbers)


def document(root: Element) -> str:
    """The indented text of a file."""
    for element in root.iter():
        for value in element.attrib.values():
            if re.search(_NOT_XML, value):
                raise InputError("", f"XML cannot hold the name {value!r}. Rename it.")
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
