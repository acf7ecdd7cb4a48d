"""How far from balanced a mechanism is as it stands."""
