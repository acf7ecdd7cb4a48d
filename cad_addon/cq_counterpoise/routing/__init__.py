"""The paths of cords and coils, and the pull that they give."""
