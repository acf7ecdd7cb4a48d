"""The Unified Robot Description Format, in and out."""
