"""Standard results, as data: a file for each field, and the quantities that they share."""
