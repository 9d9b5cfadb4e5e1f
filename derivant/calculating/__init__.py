"""Runs a generated model on a user's numbers. Nothing here needs SymPy."""
