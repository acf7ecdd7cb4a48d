"""CadQuery add-on."""
