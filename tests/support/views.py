"""What the tests of the views and the exports share."""

DOUBLE = "letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double {})"


def viewed(eopl, view, *words):
    """The view of a program that must succeed."""
    finished = eopl("trace", "--view", view, "-e", *words)
    assert finished.status == 0, finished.err
    return finished.out
