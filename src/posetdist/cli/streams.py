"""Standard output and error that may be full or closed, and fail at most once."""

import errno
import io
import os
import sys
from typing import Any

from posetdist.cli.status import LINE
from posetdist.files import write_failure

READER_GONE = 141  # as if by SIGPIPE, since status 1 would mean "no"


class Outlet(io.FileIO):
    """After a failure it drops what it is given, so Python's flush at exit has nothing to report.

    A failure of standard error is only recorded: a lost note must not cost the answer too.
    """

    failure: OSError | None = None
    absent = False

    def write(self, data: Any) -> int:
        if self.failure is None:
            try:
                if self.absent:
                    raise OSError(errno.EBADF, "it is closed")
                if not LINE.is_live:
                    return super().write(data)
                with LINE.giving_way(data, self.isatty()):
                    return super().write(data)
            except OSError as error:
                self.failure = error
                if self.fileno() == 1 and error.errno == errno.EPIPE:
                    sys.exit(READER_GONE)
                if self.fileno() == 1:
                    raise write_failure("standard output", error) from None
        return len(data)


def _occupy(number: int) -> None:
    """Or else the next file to be opened would get this number, and stray output with it."""
    os.dup2(os.open(os.devnull, os.O_RDWR), number)
    os.set_inheritable(number, True)


def guard() -> list[Outlet]:
    """Put outlets under the process's own streams."""
    if sys.stdin is None:
        _occupy(0)
        sys.stdin = open(0, closefd=False)  # noqa: SIM115 - until the process ends
    outlets = []
    for number, name in ((1, "stdout"), (2, "stderr")):
        old = getattr(sys, name)
        if old is not getattr(sys, f"__{name}__"):
            continue  # whoever called us has captured it
        if old is None:
            _occupy(number)
        outlet = Outlet(number, "w", closefd=False)
        outlet.absent = old is None
        encoding = old.encoding if old else "utf-8"
        stream = io.TextIOWrapper(
            io.BufferedWriter(outlet),
            encoding,
            "backslashreplace",
            line_buffering=number == 2 or outlet.isatty(),
        )
        setattr(sys, name, stream)
        outlets.append(outlet)
    return outlets
