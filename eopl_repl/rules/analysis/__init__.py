"""From the text of a right side to its templates, with an error for each fault."""
