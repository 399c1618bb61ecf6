"""From a user's file to text or a table. Nothing here knows of networks or traces."""
