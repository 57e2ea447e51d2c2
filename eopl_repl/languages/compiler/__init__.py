"""Runs that nobody watches, made fast. Only the clock can tell that this folder is here.

`running` applies the machine's rules on Python's own stack, and counts how often it meets each
expression. One that is hot becomes a Python function: `scheme` and `let` say what each form comes
to, and `writing` writes it down. Whatever they cannot do goes back to the machine.
"""
