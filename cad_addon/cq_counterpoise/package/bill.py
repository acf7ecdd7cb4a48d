"""``bom.csv``: what to buy and make, for a spreadsheet and for a spring maker."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from cq_counterpoise.package.items import Item

if TYPE_CHECKING:
    from cq_counterpoise.design import Design

_COLUMNS = (
    *("line", "item", "quantity", "supply", "kind", "material", "description"),
    *("wire_diameter_mm", "outside_diameter_mm", "mean_diameter_mm", "body_coils", "active_coils"),
    *("free_length_mm", "rate_n_per_mm", "initial_tension_n", "largest_load_n"),
    *("cord_diameter_mm", "cut_length_mm", "mass_each_g", "files", "parts"),
)
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+@-])""")
"""Where a spreadsheet would start a formula, also one that splits lines at semicolons."""


def write_bill(design: Design, items: Sequence[Item]) -> bytes:
    """UTF-8 with the mark by which spreadsheets know it."""
    figures = _figures(design)
    writer = csv.DictWriter(text := io.StringIO(), _COLUMNS)
    writer.writeheader()
    for line, item in enumerate(items, 1):
        part = item.part
        row = {
            "line": line,
            "item": item.name,
            "quantity": len(item.parts),
            "supply": part.supply,
            "kind": part.kind,
            "material": part.material.name,
            "description": item.description,
            "mass_each_g": 1000 * part.mass.mass,
            "files": " | ".join(item.files),
            "parts": " | ".join(each.name for each in item.parts),
            **figures.get(part.name, {}),
        }
        writer.writerow({column: _cell(value) for column, value in row.items()})
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: object) -> str:
    return _FORMULA.sub(r"\1'", value) if isinstance(value, str) else f"{value:.6g}"


def _figures(design: Design) -> dict[str, dict[str, float]]:
    """The further columns of each coil and cord, by its part's name."""
    figures = {}
    for balancer, duty in zip(design.balancers, design.findings.duties, strict=True):
        coil = balancer.coil
        load = max(coil.largest_load, duty.greatest_tension)
        figures[balancer.coil_part] = {
            "wire_diameter_mm": coil.wire_diameter,
            "outside_diameter_mm": coil.outside_diameter,
            "mean_diameter_mm": coil.mean_diameter,
            "body_coils": coil.body_coils,
            "active_coils": coil.active_coils,
            "free_length_mm": coil.free_length,
            "rate_n_per_mm": coil.rate,
            "initial_tension_n": coil.initial_tension,
            "largest_load_n": load,
        }
        if balancer.cord:
            figures[balancer.cord_part] = {
                "largest_load_n": load,
                "cord_diameter_mm": balancer.cord.diameter,
                "cut_length_mm": balancer.cut_length,
            }
    return figures
