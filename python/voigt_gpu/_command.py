"""The `voigt` command, as the wheel installs it."""

import os
import signal
import sys

from . import _native


def main() -> int:
    # Python would only note a Ctrl-C, and wait for the command to end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform == "linux":
        # Without a desktop, Mesa's search for Wayland prints what looks like an error of ours.
        os.environ.setdefault("XDG_RUNTIME_DIR", "/nonexistent")
    return _native.command(["voigt", *sys.argv[1:]])
