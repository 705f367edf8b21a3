"""The bundle's `scnd`."""

import sys

import frozen

if __name__ == "__main__":
    frozen.start()
    from scnd_desk.cli import main

    sys.exit(main())
