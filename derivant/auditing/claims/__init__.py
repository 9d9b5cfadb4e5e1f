"""Decides whether one claim follows from what is given, with no script."""
