"""The substitution style: each term of the machine read back as a program."""
