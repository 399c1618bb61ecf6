"""What figures are drawn with. Nothing here knows of results."""
