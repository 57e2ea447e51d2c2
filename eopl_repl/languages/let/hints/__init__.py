"""The likely cause of an error. A wrong hint is worse than none, so a guess is tried first."""
