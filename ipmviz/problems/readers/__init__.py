"""Files as people save them: bytes, MPS, CPLEX LP and tables."""
