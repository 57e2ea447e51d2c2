"""Scheme, evaluated by the rules of the environment model."""
