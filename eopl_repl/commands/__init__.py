"""The commands. Each is written once, for both the shell and the REPL."""
