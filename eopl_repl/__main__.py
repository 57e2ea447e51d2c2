"""`python -m eopl_repl`."""

import sys

from eopl_repl.cli import main

sys.exit(main())
