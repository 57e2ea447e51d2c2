"""A file as somebody wrote it, made into derivations in the plain form."""
