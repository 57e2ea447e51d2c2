"""The text of a rules file, and the patterns that its left sides are."""
