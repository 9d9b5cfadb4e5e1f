"""What the rules go by: what symbols mean, their units, and how a link differs from what follows."""
