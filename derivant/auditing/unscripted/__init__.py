"""Audits a document that has no script, by what its equations say of one another.

`following` finds what each link follows from. A link that would follow after one edit
(`misprints`), or whose units clash (`unit_clashes`), is accused only if the evidence is enough
(`evidence`, `blame`).
"""

from derivant.auditing.unscripted.document import Inferred, audit_document

__all__ = ["Inferred", "audit_document"]
