"""The full-screen stepper.

Navigation is `recording`, `walk` and `breaks`. Drawing is `folded`, `viewport`, `panes` and
`screen`. `keys` and `controls` join the two, and only `app` knows of prompt_toolkit.
"""
