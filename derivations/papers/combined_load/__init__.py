"""Dewaikar, Dixit, Pandey and Mutgi: an inclined wall under weight and surcharge together."""
