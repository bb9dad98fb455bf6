"""Atomic writing: a failed or interrupted write leaves the old file as it was."""

import os
from collections.abc import Iterable
from pathlib import Path

from posetdist.errors import UsageError

FilePath = str | os.PathLike[str]


def cannot_write(path: FilePath, cause: str) -> UsageError:
    return UsageError(f"cannot write {os.fspath(path)}: {cause}; choose another place")


def check_writable(path: FilePath) -> None:
    """Fail before a long computation rather than after it."""
    target = Path(os.path.realpath(path))
    if os.path.isdir(target):
        raise cannot_write(path, "it is a folder")
    if not os.path.isdir(target.parent):
        raise cannot_write(path, "its folder does not exist")
    if not _is_stream(path) and not os.access(target.parent, os.W_OK):
        raise cannot_write(path, "its folder is read-only")


def _is_stream(path: FilePath) -> bool:
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def write_atomically(path: FilePath, content: str | bytes | Iterable[str | bytes]) -> None:
    pieces: Iterable[str | bytes] = [content] if isinstance(content, str | bytes) else content
    chunks = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    try:
        if _is_stream(path):  # renaming over a device or a pipe would destroy it
            with open(path, "wb") as stream:
                stream.writelines(chunks)
        else:
            _replace(Path(os.path.realpath(path)), chunks)
    except OSError as error:
        raise cannot_write(path, error.strerror or str(error)) from None


def _replace(target: Path, chunks: Iterable[bytes]) -> None:
    draft = target.parent / f".posetdist-{os.urandom(6).hex()}.tmp"
    try:
        with open(draft, "xb") as stream:
            stream.writelines(chunks)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def make_folder(path: FilePath) -> Path:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise cannot_write(path, error.strerror or str(error)) from None
    return Path(path)
