"""Shaking and drive effort along a trajectory, as a picture."""

from __future__ import annotations

import io
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from matplotlib.figure import Figure

from counterpoise.check.messages import Shaking
from counterpoise.errors import InputError
from counterpoise.files.atomic import write_whole

_FORMATS = ("png", "svg", "pdf")
_MOST_LABELS = 12


def shaking_figure(runs: Mapping[str, Shaking]) -> Figure:
    """A column for each titled run. A row shares its scale, so columns can be compared."""
    rows = {"force": "Shaking force", "moment": "Shaking moment", "efforts": "Drive effort"}
    rows = {
        key: label for key, label in rows.items() if any(getattr(r, key) for r in runs.values())
    }
    figure = Figure(figsize=(3 + 4 * len(runs), 0.6 + 2.2 * len(rows)), layout="constrained")
    grid = figure.subplots(len(rows), len(runs), sharex="col", sharey="row", squeeze=False)
    for column, (title, run) in zip(grid.T, runs.items(), strict=True):
        column[0].set_title(title, parse_math=False)
        column[-1].set_xlabel("Time (s)")
        for axes, (key, label) in zip(column, rows.items(), strict=True):
            curves = getattr(run, key)
            lines = [axes.plot(run.times, curve.values)[0] for curve in curves]
            axes.grid(alpha=0.3)
            if column[0] is grid[0, 0]:
                axes.set_ylabel(f"{label} ({', '.join(dict.fromkeys(c.unit for c in curves))})")
            if column[0] is grid[0, -1] and 0 < len(curves) <= _MOST_LABELS:
                names = [curve.name for curve in curves]
                legend = axes.legend(lines, names, loc="center left", bbox_to_anchor=(1, 0.5))
                for text in legend.get_texts():
                    text.set_parse_math(False)
    return figure


def save_figure(figure: Figure, path: str | PathLike[str]) -> None:
    """Write a figure, whole or not at all, in the format of the path's suffix."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise InputError(str(path), "has no known suffix. Use .png, .svg or .pdf.")
    content = io.BytesIO()
    figure.savefig(content, format=suffix, dpi=120)
    write_whole(path, content.getvalue())
