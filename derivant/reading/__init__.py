"""Turns LaTeX into SymPy, and documents into numbered equations. Text is parsed, never run."""
