"""The method ``fit``: the least worst holding effort that a few springs can leave."""
