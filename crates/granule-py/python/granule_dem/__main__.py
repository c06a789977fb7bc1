"""The `granule` command, which is also `python -m granule_dem`."""

import signal
import sys

from . import _native


def main(is_for_a_program: bool = False) -> None:
    """Runs the command with this process's arguments, and exits with its status."""
    # Python's own handler would hold Ctrl-C back until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(["granule", *sys.argv[1:]], is_for_a_program))


if __name__ == "__main__":
    main()
