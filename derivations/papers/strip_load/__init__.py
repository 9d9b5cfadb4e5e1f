"""Farzaneh, Askari and Fatemi (2013): a strip load, by upper-bound limit analysis."""
