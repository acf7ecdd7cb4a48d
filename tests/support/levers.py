"""The quickest request with a known answer."""

from counterpoise import Joint, JointType, Link, Mechanism

ARM = 0.3


def lever(mass):
    pivot = Joint("pivot", JointType.REVOLUTE, "ground", "lever", (0, 0, 0), (0, 1, 0))
    return Mechanism(links=(Link("lever", mass, (ARM, 0, 0)),), joints=(pivot,))


def lever_effort(mass):
    return mass * 9.80665 * ARM
