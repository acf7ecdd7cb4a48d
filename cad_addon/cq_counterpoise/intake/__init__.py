"""CAD in: shapes from assemblies and files, what they weigh, and the joints between them."""
