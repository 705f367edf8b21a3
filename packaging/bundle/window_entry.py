"""The bundle's `scnd-desk`."""

import sys

import frozen

if __name__ == "__main__":
    frozen.start()
    from scnd_desk.gui.app import main

    sys.exit(main())
