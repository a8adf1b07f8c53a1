"""``python -m femlite`` is the ``femlite`` command."""

import sys

from femlite.cli import main

if __name__ == "__main__":
    sys.exit(main())
