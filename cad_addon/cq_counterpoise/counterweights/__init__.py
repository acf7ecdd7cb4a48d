"""Counterweights as solids, with the arms and tabs that carry them."""
