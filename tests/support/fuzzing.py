"""How long the random tests go on, and from which seed."""

import os

SEED = int(os.environ.get("EOPL_FUZZ_SEED", "0"))


def rounds(quick):
    return quick * int(os.environ.get("EOPL_FUZZ_TIMES", "1"))
