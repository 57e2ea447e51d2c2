"""The LET family: LET, PROC, LETREC and their exercises (chapter 3)."""
