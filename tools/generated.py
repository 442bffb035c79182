"""The command line that every generator shares."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def write_or_check(description: str | None, path: str, generate: Callable[[], str]) -> None:
    """Write the generated text to `path`, or with --check fail if the file differs from it."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--check", action="store_true", help=f"only compare with {path}")
    check = parser.parse_args().check
    text = generate()
    if not check:
        (ROOT / path).write_text(text, encoding="utf-8")
    elif (ROOT / path).read_text(encoding="utf-8") != text:
        sys.exit(f"{path} is not what {Path(sys.argv[0]).name} generates")
