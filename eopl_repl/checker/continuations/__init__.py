"""Chains of `value-of/k` and `apply-cont`, read and judged against the lines of a run."""
