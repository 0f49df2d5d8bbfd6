"""Files and text to functions, one format a module."""
