"""The case for the desk: the comparison and the examples behind the presentation and the report."""
