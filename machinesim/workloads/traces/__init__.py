"""Recorded or generated disk requests, and their replay."""
