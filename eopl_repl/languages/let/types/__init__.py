"""`type-of` for the LET family, from the equations in grammars/types/ and in a user's rules file.

`analysis` makes an equation into a `rule`, and the `typist` applies those to a program.
`annotations` are the types that a program spells out.
"""
