"""A STEP file as an OpenCascade XCAF document in mm, whatever its unit and encoding."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from OCP.IFSelect import IFSelect_RetDone
from OCP.Message import Message, Message_Fail
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.StepData import StepData_StepModel
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from counterpoise.errors import InputError
from cq_counterpoise.intake.source import EXPORT_AGAIN, as_utf8, read_bytes
from cq_counterpoise.part import MM

_SOLID = re.compile(rb"=\s*(?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP)\s*\(")
_GEOMETRY = re.compile(r"Step(Geom|Shape)_(?!.*Representation)|StepRepr_ItemDefinedTransformation")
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
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, MM)
    reader = STEPCAFControl_Reader()
    for unneeded in ("GDT", "Layer", "Props", "SHUO", "View"):
        getattr(reader, f"Set{unneeded}Mode")(False)
    with silence():
        if reader.ReadStream(str(path), io.BytesIO(data)) != IFSelect_RetDone:
            raise InputError(str(path), f"is damaged and cannot be parsed. {EXPORT_AGAIN}")
        model = reader.Reader().StepModel()
        _refuse_broken_geometry(path, model)
        if model.GlobalCheck(True).HasFailed():
            warnings.append(f"{path} has damaged records. Check that every part is whole.")
        reader.Transfer(document)
    if b"LENGTH_UNIT" not in data:
        warnings.append(f"{path} states no unit of length. Millimetres were assumed.")
    return StepDocument(document, len(_SOLID.findall(data)), tuple(warnings))


def _refuse_broken_geometry(path: Path, model: StepData_StepModel) -> None:
    """Translating a shape with a lost reference or number can crash the process.

    Other faults are let through: common exporters leave out names and misspell units.
    """
    for number in filter(model.IsErrorEntity, range(1, model.NbEntities() + 1)):
        entity, check = model.Value(number), model.Check(number, True)
        faults = " ".join(check.CFail(i + 1, False) for i in range(check.NbFails()))
        if _GEOMETRY.match(entity.DynamicType().Name()) and _FATAL.search(faults):
            record = f"#{model.IdentLabel(entity)}"
            raise InputError(str(path), f"is damaged at record {record}. {EXPORT_AGAIN}")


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
