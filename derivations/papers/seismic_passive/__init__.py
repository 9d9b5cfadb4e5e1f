"""Ghosh and Pal (2014): pseudo-dynamic passive resistance of a c-φ backfill."""
