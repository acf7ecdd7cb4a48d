"""Dynamic balance: mass distributions with which a mechanism does not shake its base."""
