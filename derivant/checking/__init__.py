"""Decides relations between SymPy expressions: exact proof, numeric evidence, dimensions."""
