"""`python -m scnd_desk` is the `scnd` command."""

import sys

from scnd_desk.cli import main

if __name__ == "__main__":
    sys.exit(main())
