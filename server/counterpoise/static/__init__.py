"""Static balance: springs and counterweights that make the potential energy constant."""
