"""The keys and the screen of the stepper. Its logic is in `eopl_repl.stepper`."""
