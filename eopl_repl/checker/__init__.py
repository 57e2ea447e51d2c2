"""Reading a written derivation, and judging each step by the machine's own rules."""
