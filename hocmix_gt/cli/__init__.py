"""The ``hocmix`` command. Nothing heavy is imported until the arguments are understood."""

import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from ..errors import HocmixError, HocmixWarning
from ._parser import build_parser

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    args = build_parser().parse_args(argv)
    try:
        from .._core.progress import showing_progress
        from ..graphs import check_numpy

        check_numpy()
        with warnings.catch_warnings(), showing_progress(not args.quiet):
            warnings.simplefilter("always", HocmixWarning)
            warnings.showwarning = _show_warning
            status = args.run(args)
        sys.stdout.flush()
        return status or 0
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (HocmixError, OSError, MemoryError) as error:
        cause = "there is not enough memory" if isinstance(error, MemoryError) else error
        print(f"hocmix: error: {cause}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("hocmix: interrupted", file=sys.stderr)
        return 130


def _show_warning(message: Any, *details: Any, **more: Any) -> None:
    print(f"hocmix: note: {message}", file=sys.stderr)
