"""The stepper, without its terminal, so that a page can drive it too.

`recording` keeps a run, `walk` moves through it, and `breaks` says where a move stops. `panes`
gives the rows to show at each step, and `actions` is all that a key or a button can ask for.
"""
