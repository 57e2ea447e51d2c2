"""A right side as a tree of templates, from which each use of the equation makes a term."""
