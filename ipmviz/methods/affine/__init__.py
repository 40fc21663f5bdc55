"""Affine scaling: steepest descent in the norm of the Dikin ellipsoid."""
