"""The `leapstream` program."""

import signal
import sys

from . import _native


def main() -> int:
    # The program has handlers of its own. One that a parent has set to be ignored stays so.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["leapstream" if __name__ == "__main__" else sys.argv[0], *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
