"""Methods for products of cones: LPs, QPs, conic programs and complementarity problems."""
