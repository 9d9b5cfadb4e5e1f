"""Audits a document that has no script, by what its equations say of one another.

`following` finds what each link follows from, and each of the rest is put to the `rules`.
"""

from derivant.auditing.unscripted.document import Inferred, audit_document

__all__ = ["Inferred", "audit_document"]
