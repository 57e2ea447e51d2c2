"""What equations work on: phrases, expressed values, environments and built-in functions."""
