"""The evaluator: terms, the loop that rewrites them, and the state that rules may change."""
