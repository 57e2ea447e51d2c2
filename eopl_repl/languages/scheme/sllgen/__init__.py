"""SLLGEN (the book's appendix B): a scanner, a parser and datatypes from two quoted tables.

Only `forms` is imported before a program uses it. Where the book is silent, Racket decides.
"""
