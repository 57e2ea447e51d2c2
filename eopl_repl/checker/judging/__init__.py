"""Whether the rules lead from one written term to the next."""
