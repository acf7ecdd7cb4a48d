"""The exact spring layout nearest to a given one."""
