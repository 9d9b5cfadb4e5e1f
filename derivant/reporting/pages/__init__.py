"""A page as a tree of blocks, and a writer for each format. Only the writers make markup."""
