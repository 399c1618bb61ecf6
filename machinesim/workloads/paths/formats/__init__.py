"""Network files and Python objects. A format has a file here, a row in `registry`, and a name in `options`."""
