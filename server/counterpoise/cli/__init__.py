"""The ``counterpoise`` command."""
