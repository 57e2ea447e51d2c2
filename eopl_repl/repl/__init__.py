"""What needs a person at the keyboard: the prompt, its pager, the stepper and the quiz."""
