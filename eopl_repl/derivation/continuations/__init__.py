"""The style of section 5.1: the machine's own context, written as a continuation."""
