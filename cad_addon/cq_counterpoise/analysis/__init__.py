"""What a design will do once it is built."""
