"""Gives each symbol its type, and lowers vectors, matrices, fields and indices to scalars."""
