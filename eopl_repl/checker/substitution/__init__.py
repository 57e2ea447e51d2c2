"""Derivations by substitution: read, matched against the machine's terms, and explained."""
