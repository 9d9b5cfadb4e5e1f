"""Dewaikar, Pandey and Dixit (2012): the thrust of a surcharge on an inclined wall."""
