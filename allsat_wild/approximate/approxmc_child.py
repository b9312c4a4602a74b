"""The script that approxmc.py starts. Clauses come on standard input, as 32-bit literals."""

import ctypes
import os
import resource
import signal
import sys
from array import array
from contextlib import suppress

_FAILURE_CHANCE = 0.05  # which makes the interval one of 95%
_PR_SET_PDEATHSIG = 1  # from Linux's prctl.h


def _tie_to(parent: int) -> None:
    """The parent takes Ctrl-C. On Linux this process also ends if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    if os.getppid() != parent:
        sys.exit(1)


def main(visible: str, tolerance: str, seed: str, memory: str, parent: str) -> None:
    _tie_to(int(parent))
    import pyapproxmc

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # a lower limit is in force, or the system has none
        resource.setrlimit(resource.RLIMIT_DATA, (int(memory), int(memory)))
    counter = pyapproxmc.Counter(seed=int(seed), epsilon=float(tolerance), delta=_FAILURE_CHANCE)
    counter.add_clauses(array("i", sys.stdin.buffer.read()))
    print(*counter.count(list(range(1, int(visible) + 1))))


if __name__ == "__main__":
    main(*sys.argv[1:])
