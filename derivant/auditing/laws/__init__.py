"""Sets each formula against the standard results that the words around it name."""

from derivant.auditing.laws.catalogue import own_laws
from derivant.auditing.laws.comparing import Agreement, NamedLaws, NearMiss
from derivant.auditing.laws.law import Law

__all__ = ["Agreement", "Law", "NamedLaws", "NearMiss", "own_laws"]
