"""Ordinary functions, in pairs. Both of a pair get the same answer, and one touches far fewer pages."""
