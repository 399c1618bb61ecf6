"""The page that `machinesim watch` writes."""
