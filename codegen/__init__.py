"""Writes a derivation out as a standalone NumPy module, with its Hypothesis tests."""
