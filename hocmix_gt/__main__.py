"""``python -m hocmix_gt`` is the ``hocmix`` command."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
