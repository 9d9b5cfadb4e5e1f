"""Follows a document that has no script: finds what each of its statements follows from."""
