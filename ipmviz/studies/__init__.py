"""Experiments made of many runs: reproductions of the papers, maps and races."""
