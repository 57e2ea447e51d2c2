"""Modules: each has a frame of its own, and others see only what it provides."""
