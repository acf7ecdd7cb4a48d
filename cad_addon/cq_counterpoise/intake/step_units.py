"""The units of length in a STEP file's text.

OpenCascade takes a unit that it cannot follow, such as a foot defined in inches, for a millimetre.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from pathlib import Path

from counterpoise.errors import InputError
from cq_counterpoise.intake.source import EXPORT_AGAIN

_RECORD = re.compile(rb"#(\d{1,18})\s*=([^;=]*);?")
_CONTEXT = re.compile(rb"GLOBAL_UNIT_ASSIGNED_CONTEXT\(\(([^)]*)")
_METRIC = re.compile(rb"SI_UNIT\((?:\*,)?(?:[$*]|\.(\w+)\.),\.MET(?:RE|ER)\.\)")
_CONVERTED = re.compile(rb"CONVERSION_BASED_UNIT\((?:'([^']*)'|\$),#(\d+)\)")
_MEASURE = re.compile(
    rb"MEASURE_WITH_UNIT\((?:\w+\()?(\+?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?)\)?,#(\d+)\)"
)
_POWERS = {None: 3, b"KILO": 6, b"DECI": 2, b"CENTI": 1, b"MILLI": 0, b"MICRO": -3, b"NANO": -6}
_MM_IN = {b"INCH": 25.4, b"FOOT": 304.8, b"MILLIMETRE": 1.0, b"CENTIMETRE": 10.0, b"METRE": 1e3}
_LONGEST_CHAIN = 8

_IN_MM = (
    b"#%d=(CONVERSION_BASED_UNIT('UNIT',#%d)LENGTH_UNIT()NAMED_UNIT(#%d));"
    b"#%d=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(%.15E),#%d);"
    b"#%d=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);"
    b"#%d=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));"
)


def with_plain_units(path: Path, data: bytes) -> tuple[bytes, list[str]]:
    """The text with each converted unit of its geometry defined straight from mm; and warnings."""
    records, spans, last = {}, {}, 0
    for match in _RECORD.finditer(data):
        last = max(last, number := int(match[1]))
        if b"_UNIT" in match[2]:
            records[number] = re.sub(rb"\s|/\*[^*]*\*/", b"", match[2]).upper()
            spans[number] = match.span()
    lists = (found[1] for record in records.values() if (found := _CONTEXT.search(record)))
    assigned = {int(number) for listed in lists for number in re.findall(rb"\d+", listed)}
    lengths = [n for n, record in records.items() if n in assigned and b"LENGTH_UNIT" in record]
    warnings = [] if lengths else [f"{path} states no unit of length. Millimetres were assumed."]
    pieces, done = [], 0
    for number in lengths:
        size = _size(records, number)
        if not 0 < size < math.inf:
            raise InputError(
                str(path), f"has a unit of length, #{number}, of no known size. {EXPORT_AGAIN}"
            )
        if converted := _CONVERTED.search(records[number]):
            if not math.isclose(size, _MM_IN.get(converted[1], size), rel_tol=1e-4):
                warnings.append(
                    f"{path} defines its {converted[1].decode().lower()} as {size:g} mm, which "
                    "was used. Check the sizes of the parts."
                )
            measure, exponents, mm = range(last + 1, (last := last + 3) + 1)
            plain = _IN_MM % (number, measure, exponents, measure, size, mm, exponents, mm)
            pieces += [data[done : spans[number][0]], plain]
            done = spans[number][1]
    return b"".join([*pieces, data[done:]]), list(dict.fromkeys(warnings))


def _size(records: Mapping[int, bytes], number: int) -> float:
    """A unit in mm, or 0 if its definition leads nowhere."""
    size = 1.0
    for _ in range(_LONGEST_CHAIN):
        record = records.get(number, b"")
        if metric := _METRIC.search(record):
            return size * 10.0 ** _POWERS[metric[1]] if metric[1] in _POWERS else 0.0
        converted = _CONVERTED.search(record)
        measure = converted and _MEASURE.search(records.get(int(converted[2]), b""))
        if not measure:
            break
        size, number = size * float(measure[1]), int(measure[2])
    return 0.0
