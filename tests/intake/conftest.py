import cadquery as cq
import pytest
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_Writer

from support.drawings import cube, export_step


@pytest.fixture
def pair(tmp_path):
    model = cq.Assembly(name="model").add(cube(), name="first", color=cq.Color(1, 0.5, 0))
    model.add(cube(20), name="second", loc=cq.Location(100, 0, 0))
    return export_step(model, tmp_path / "pair.step")


@pytest.fixture
def settings():
    """Sets OpenCascade's process-wide options for one test."""
    STEPControl_Writer()
    before = {}

    def change(key, value):
        before.setdefault(key, Interface_Static.CVal_s(key))
        assert Interface_Static.SetCVal_s(key, value)

    yield change
    for key, value in before.items():
        Interface_Static.SetCVal_s(key, value)
