"""Fills in the algebra between an equation and its sources, one move at a time.

Simple rewriting proposes the moves. `entail` decides each, and none that fails is shown.
"""
