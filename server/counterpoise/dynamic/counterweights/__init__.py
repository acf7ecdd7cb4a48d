"""Counterweights: real bodies, inside the zones, that balance the links as they are."""
