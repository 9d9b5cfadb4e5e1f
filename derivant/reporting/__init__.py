"""Shows reports and calculations to people and to programs."""
