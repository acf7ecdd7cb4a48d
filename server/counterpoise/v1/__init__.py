"""Code generated from ``proto/counterpoise/v1`` by ``scripts/generate_proto.py``."""
