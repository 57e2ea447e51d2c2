"""A REPL and tracer for the languages of Essentials of Programming Languages."""
