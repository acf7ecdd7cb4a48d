"""Mechanisms to and from files."""
