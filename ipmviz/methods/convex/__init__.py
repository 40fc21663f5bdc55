"""Methods for convex programs."""
