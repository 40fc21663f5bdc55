"""The typed language: text -> tokens -> statements -> clauses -> a problem."""
