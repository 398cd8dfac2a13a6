"""The `needodds` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python would act on Ctrl-C only once the command had returned.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main()


if __name__ == "__main__":
    sys.exit(main())
