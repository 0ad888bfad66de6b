"""Files to tables: formats, encodings, limits and the header."""
