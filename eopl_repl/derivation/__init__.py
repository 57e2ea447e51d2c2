"""Readers of the machine's rewrites: chains, trees, calls, diagrams, and the checker."""
