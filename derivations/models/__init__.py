"""What is generated from the mechanics: one script for each module, with its properties."""
