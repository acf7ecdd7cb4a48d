"""The conditions of static balance as equations, with chosen quantities left as symbols."""

from counterpoise.static.symbolic.solve import derive_conditions

__all__ = ["derive_conditions"]
