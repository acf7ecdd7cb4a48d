"""Choosing sizes, and the checks that show that they hold."""
