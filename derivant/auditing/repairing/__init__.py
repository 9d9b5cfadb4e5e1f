"""Finds the smallest edits that make a refuted statement hold."""
