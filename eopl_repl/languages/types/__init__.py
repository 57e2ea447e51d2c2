"""Chapter 7: types, the equations between them, and their solution. It knows no form.

A language's `type-of` equations fill in an `inference`. The `unifier` solves what they demand,
`blame` explains a failure, and `writing` spells a type.
"""
