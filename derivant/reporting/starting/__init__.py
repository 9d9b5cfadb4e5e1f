"""What `derivant init` writes for a document: its symbols file, and the script of its graph."""
