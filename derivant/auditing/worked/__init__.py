"""Checks the worked numbers and the tables of a document that has no script."""
