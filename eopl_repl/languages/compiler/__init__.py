"""Runs that nobody watches, made fast. Only the clock can tell that this folder is here.

`driver` takes turns between the machine and `running`, which applies the same rules on Python's own
stack and counts how often it meets each expression. One that is hot becomes a Python function:
`scheme` and `let` say what each form comes to, and `writing` writes it down.
"""
