"""Audits a paper against the derivation that its script pairs it with."""
