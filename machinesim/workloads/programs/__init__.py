"""Ordinary programs: a function with no `yield` runs once, and the record of its touches is played."""
