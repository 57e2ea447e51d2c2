"""Chapter 7: types, the equations between them, and their solution.

`analysis` makes a `type-of` equation into a `rule`, and the `typist` applies those to a program,
filling in an `inference`. The `unifier` solves what they demand, `blame` explains a failure, and
`writing` spells a type.
"""
