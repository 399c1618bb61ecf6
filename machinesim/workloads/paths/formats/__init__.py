"""Network files and objects. A format has a file here, a row in `registry`, and a name in `options`."""
