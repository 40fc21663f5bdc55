"""The model of a problem, its readers, its canonical forms and the gallery."""
