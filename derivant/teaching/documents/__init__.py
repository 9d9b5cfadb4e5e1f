"""Makes a lesson of a document that has no script."""
