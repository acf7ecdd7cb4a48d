"""A STEP file as an OpenCascade XCAF document in mm, whatever its unit and encoding."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
from OCP.IFSelect import IFSelect_RetDone
from OCP.Message import Message, Message_Fail
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.StepData import StepData_StepModel
from OCP.StepGeom import StepGeom_CartesianTransformationOperator3d
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from counterpoise.errors import InputError
from cq_counterpoise.intake.source import EXPORT_AGAIN, as_utf8, read_bytes
from cq_counterpoise.intake.step_units import with_plain_units
from cq_counterpoise.part import MM

_SOLID = re.compile(rb"=\s*(?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP)\s*\(")
_LABEL = re.compile(rb"'[^']*'|/\*.*?(?:\*/|\Z)|(#\d+)\s*=", re.DOTALL)
_GEOMETRY = re.compile(r"Step(Geom|Shape)_(?!.*Representation)|StepRepr_ItemDefinedTransformation")
_PLACEMENT = re.compile(rb"WITH_TRANSFORMATION\s*\(\s*(#\d+)")
_FATAL = re.compile("Entity|Count of|Real|LIST", re.IGNORECASE)


@dataclass(frozen=True)
class StepDocument:
    """``solids`` is how many the file's text defines, to compare with how many arrive."""

    document: TDocStd_Document
    solids: int
    warnings: tuple[str, ...]


def open_step(path: Path) -> StepDocument:
    """Parse and translate the file. It does not depend on OpenCascade's process-wide unit."""
    data, warnings = as_utf8(path, read_bytes(path))
    if b"ISO-10303-21" not in data[:4096]:
        raise InputError(str(path), "is not a STEP file. Export it as uncompressed STEP.")
    if b"END-ISO-10303-21" not in data:
        raise InputError(str(path), f"is cut short: its last line is missing. {EXPORT_AGAIN}")
    data, notes = with_plain_units(path, data)
    warnings += notes
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, MM)
    reader = STEPCAFControl_Reader()
    for unneeded in ("GDT", "Layer", "Props", "SHUO", "View"):
        getattr(reader, f"Set{unneeded}Mode")(False)
    with silence():
        if reader.ReadStream(str(path), io.BytesIO(data)) != IFSelect_RetDone:
            raise InputError(str(path), f"is damaged and cannot be parsed. {EXPORT_AGAIN}")
        model = reader.Reader().StepModel()
        _refuse_broken_geometry(path, data, model)
        if b"CARTESIAN_TRANSFORMATION_OPERATOR" in data:
            _refuse_distorted_instances(path, data, model)
        if model.GlobalCheck(True).HasFailed():
            _refuse_lost_placements(path, data)
            warnings.append(f"{path} has damaged records. Check that every part is whole.")
        reader.Transfer(document)
    return StepDocument(document, len(_SOLID.findall(data)), tuple(warnings))


def _refuse_broken_geometry(path: Path, data: bytes, model: StepData_StepModel) -> None:
    """Translating a shape with a lost reference or number can crash the process.

    Other faults are let through: common exporters leave out names and misspell units.
    """
    for number in filter(model.IsErrorEntity, range(1, model.NbEntities() + 1)):
        entity, check = model.Value(number), model.Check(number, True)
        faults = " ".join(check.CFail(i + 1, False) for i in range(check.NbFails()))
        if _GEOMETRY.match(entity.DynamicType().Name()) and _FATAL.search(faults):
            record = _record(data, number)
            raise InputError(str(path), f"is damaged at record {record}. {EXPORT_AGAIN}")


def _refuse_lost_placements(path: Path, data: bytes) -> None:
    """The part would be left where it was drawn."""
    if lost := set(_PLACEMENT.findall(data)) - set(_LABEL.findall(data)):
        record = min(lost).decode()
        raise InputError(str(path), f"is damaged: record {record} is missing. {EXPORT_AGAIN}")


def _refuse_distorted_instances(path: Path, data: bytes, model: StepData_StepModel) -> None:
    """OpenCascade would place a mirrored or scaled instance as if it were only turned."""
    for number in range(1, model.NbEntities() + 1):
        entity = model.Value(number)
        if not isinstance(entity, StepGeom_CartesianTransformationOperator3d):
            continue
        axes = np.eye(3)
        for row, axis in enumerate((entity.Axis1(), entity.Axis2(), entity.Axis3())):
            if axis is not None and axis.NbDirectionRatios() == 3:
                axes[row] = [axis.DirectionRatiosValue(i) for i in (1, 2, 3)]
        if np.linalg.det(axes) < 0 or (entity.HasScale() and not np.isclose(entity.Scale(), 1)):
            raise InputError(
                str(path),
                f"mirrors or scales an instance at record {_record(data, number)}, which "
                "cannot be read. Make that copy a part of its own, and export it again.",
            )


def _record(data: bytes, number: int) -> str:
    """The label, such as ``#12``, of the file's record at that place, counted from 1."""
    labels = (found[1] for found in _LABEL.finditer(data) if found[1])
    return next(islice(labels, number - 1, None), b"#?").decode()


@contextmanager
def silence() -> Iterator[None]:
    """OpenCascade prints its complaints on standard output, which belongs to the result."""
    printers = list(Message.DefaultMessenger_s().Printers())
    levels = [printer.GetTraceLevel() for printer in printers]
    try:
        for printer in printers:
            printer.SetTraceLevel(Message_Fail)
        yield
    finally:
        for printer, level in zip(printers, levels, strict=True):
            printer.SetTraceLevel(level)
