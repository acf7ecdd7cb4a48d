"""Warnings of other programs' elements that would change the holding efforts if they were read."""

from __future__ import annotations

from counterpoise.files.urdf.elements import Element

_IN_YAML = "Convert the URDF to YAML, and add it there."
_LOOP = f"It may close a loop. {_IN_YAML}"
_SPRING = f"It is a spring. {_IN_YAML}"

_UNREAD = {
    "include": "Put the other file's links and joints in this one.",
    "constraint": _LOOP,
    "coupling": _LOOP,
    "loop": _LOOP,
    "loop_joint": _LOOP,
    "drake:joint": f"It is a joint. {_IN_YAML}",
    "drake:ball_constraint": _LOOP,
    "drake:linear_bushing_rpy": _LOOP,
    "drake:linear_spring_damper": _SPRING,
    "gazebo/joint": _LOOP,
    "gazebo/springstiffness": _SPRING,
    "mujoco/equality": _LOOP,
}


def warn_of_unread(robot: Element) -> None:
    """Note each loop closure, spring and included file that is in no standard form."""
    for outer in robot.children:
        inner = ((f"{outer.tag}/{child.tag}", child) for child in outer.children)
        for path, element in ((outer.tag, outer), *inner):
            is_slack = not "".join(element.content).strip().strip("0.")
            if path in _UNREAD and not (path.endswith("stiffness") and is_slack):
                element.warn(
                    f"<{element.tag}> is not standard URDF and is ignored. {_UNREAD[path]}"
                )
