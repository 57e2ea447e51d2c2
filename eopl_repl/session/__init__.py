"""The state behind the REPL, the shell commands, replay and the Python API."""
