"""Picks a document's equations that lead to a symbol, to calculate with or to write as code."""
