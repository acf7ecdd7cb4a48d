"""The commands that the add-on adds to ``counterpoise``."""
