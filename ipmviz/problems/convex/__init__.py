"""Problems beyond linear programs: smooth convex, conic and complementarity."""
