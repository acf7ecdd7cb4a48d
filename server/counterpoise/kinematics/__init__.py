"""Screw kinematics, vectorised over poses.

A twist is ``(angular, linear)`` and a wrench ``(moment, force)``, in world axes and taken at
``Skeleton.centre``, so a mechanism far from the origin loses no precision. Array shapes use
P poses, B bodies, F freedoms, M degrees of mobility and E reported efforts.
"""

from counterpoise.kinematics.forward import Poses, forward
from counterpoise.kinematics.motion import Motion
from counterpoise.kinematics.skeleton import Freedom, Skeleton

__all__ = ["Freedom", "Motion", "Poses", "Skeleton", "forward"]
