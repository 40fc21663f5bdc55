"""General scalings: any T² that maps s to x, in place of the diagonal XS⁻¹ (Wei 2002)."""
