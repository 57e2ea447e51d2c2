"""The notation `(value-of <<exp>> ρ)`: whether the rules lead from one term to the next."""
