"""Each mechanism, derived once from first principles."""
