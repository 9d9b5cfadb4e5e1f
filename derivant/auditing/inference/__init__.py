"""Audits a document that has no script, by what its equations say of one another.

Each statement is read (`stated`), and each of its links traced to the few facts that it follows
from (`tracing`, by `search`, `sieve` and `confirming`). A link that would follow after one edit
(`slips`), or whose dimensions clash (`measuring`), is accused only if the evidence is enough
(`weighing`, `blaming`).
"""

from derivant.auditing.inference.inferred import Inferred, audit_document

__all__ = ["Inferred", "audit_document"]
