"""`python -m ratereview`, for where the `ratereview` script is not on the path."""

import sys

from ratereview.cli import main

if __name__ == "__main__":
    sys.exit(main())
