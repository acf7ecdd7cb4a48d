"""Finding room for hardware on the user's parts."""
