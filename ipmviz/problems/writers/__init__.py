"""A problem as typed text and as LaTeX."""
