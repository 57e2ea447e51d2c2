"""A written typing derivation: `finding` it in a file, `reading` its judgements, and `trees`."""
