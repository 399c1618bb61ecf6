"""From a user's file to text or a table. Nothing here knows what the table is of.

`files` gives the text, `tables` finds its delimiter and header, `rows` splits it into `cells`,
and `numbers` converts those.
"""
