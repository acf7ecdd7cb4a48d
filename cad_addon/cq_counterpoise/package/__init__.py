"""The fabrication package: every file that a workshop needs to build a design."""
