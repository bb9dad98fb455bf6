"""The temporary file that CaDiCaL writes a proof to, and the C stream on it.

python-sat calls `fdopen` on the descriptor that it is given and hands back the `FILE *` in a
capsule. It never closes that stream, and it ignores what `fflush` returns, so both are done here.
"""

import ctypes
import os
import tempfile
from typing import Any

import pysolvers

from posetdist.files import cannot_write_temporary, on_temporary_disk

_LIBC = ctypes.CDLL(None)
_capsule_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


class Trace:
    """Close it after the solver that writes it has been deleted."""

    def __init__(self) -> None:
        self._stream: ctypes.c_void_p | None = None
        with on_temporary_disk():
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 - until `close`

    def attach(self, solver: Any) -> int:
        """Returns the descriptor, to which python-sat has taken a reference."""
        # The stream gets a descriptor of its own, which only `fclose` frees. So whatever cuts the
        # cleaning short, buffered bytes cannot reach a file that is opened later.
        with on_temporary_disk():
            descriptor = os.dup(self._file.fileno())
        capsule = pysolvers.cadical195_tracepr(solver, descriptor)
        self._stream = ctypes.c_void_p(_capsule_pointer(capsule, None))
        return descriptor

    def check(self) -> None:
        """A stream remembers a failed write, even if later ones succeed."""
        assert self._stream
        if _LIBC.fflush(self._stream) or _LIBC.ferror(self._stream):
            with on_temporary_disk():
                self._file.write(b"\0")  # the cause is lost, but this is likely to meet it again
            raise cannot_write_temporary("a part of the proof was lost")

    def read(self) -> bytes:
        self.check()
        with on_temporary_disk():
            self._file.seek(0)
            return self._file.readall()

    def close(self) -> None:
        with self._file:
            stream, self._stream = self._stream, None
            if stream:
                _LIBC.fclose(stream)
