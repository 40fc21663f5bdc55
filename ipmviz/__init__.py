"""A laboratory for interior-point methods."""
