"""Static and dynamic balancing of linkages.

Names load on first use, so that importing the package costs next to nothing.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

_EXPORTS = {
    "check.messages": ["CheckOptions", "CheckResult"],
    "dynamic.messages": ["DesignSpaceOptions", "DynamicOptions", "DynamicResult"],
    "errors": ["CounterpoiseError", "InputError", "NoDesignError", "ServerError"],
    "files.load": ["load_mechanism"],
    "files.save": ["save_mechanism"],
    "model": [
        "Anchor",
        "Coupling",
        "Force",
        "Joint",
        "JointType",
        "Link",
        "Mechanism",
        "Spring",
        "TorsionSpring",
        "Zone",
    ],
    "refine.messages": ["RefineOptions", "SpringLayout"],
    "service.client": ["Client"],
    "static.messages": [
        "ConditionsOptions",
        "StaticMethod",
        "StaticOptions",
        "StaticResult",
        "StaticSymbol",
    ],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
