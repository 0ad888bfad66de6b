"""What a heading can mean, before any value in its column is looked at."""
