"""Errors, limits, safe saving and strict YAML. Nothing here knows of machines."""
