"""Claims about vectors, matrices, indexed tensors, fields and moments."""
