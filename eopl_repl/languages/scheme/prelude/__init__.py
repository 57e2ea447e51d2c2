"""The part of the library that is written in Scheme: the .scm files here, and what runs them."""
