"""Ahmadabadi and Faghirizadeh (2017): a line load behind a vertical wall."""
