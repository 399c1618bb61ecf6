"""The exercise on shortest paths."""
