"""Atomic writing: a failed or interrupted write leaves the old file as it was."""

import errno
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from posetdist.errors import TemporaryDiskError, UsageError

FilePath = str | os.PathLike[str]
TEXT_ENDINGS = (".csv", ".tsv", ".json", ".dot", ".gv", ".graphml", ".gml", ".xml")
_OTHER_ENDINGS = (
    ".bz2", ".xz", ".lzma", ".zst", ".lz4", ".br", ".zip", ".7z", ".rar", ".tar", ".tgz", ".gzip",
    ".gz", ".xlsx", ".xls", ".ods", ".docx", ".parquet", ".feather", ".arrow", ".h5", ".hdf5",
    ".sqlite", ".db", ".pkl", ".pickle", ".rds", ".rdata", ".mat", ".npy", ".npz", ".png", ".jpg",
    ".jpeg", ".pdf", ".svg", ".html", ".yaml", ".yml",
)  # fmt: skip


def cannot_write(path: FilePath, cause: str) -> UsageError:
    return UsageError(f"cannot write {os.fspath(path)}: {cause}; choose another place")


def write_failure(path: FilePath, error: OSError) -> UsageError:
    cause = error.strerror or str(error)
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        cause += "; free some space, or choose another place"
        return UsageError(f"cannot write {os.fspath(path)}: {cause}")
    return cannot_write(path, cause)


def cannot_write_temporary(cause: str) -> UsageError:
    return TemporaryDiskError(
        f"cannot write a temporary file: {cause}; free some space, or set TMPDIR to another folder"
    )


@contextmanager
def on_temporary_disk() -> Iterator[None]:
    """Explains a failure of the temporary files in the block, which must touch no other file."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.EMFILE, errno.ENFILE):
            raise TemporaryDiskError(
                "cannot write a temporary file: too many files are open; "
                "close some, or raise the limit (ulimit -n)"
            ) from None
        raise cannot_write_temporary(error.strerror or str(error)) from None


def is_gzip(path: FilePath) -> bool:
    return os.fspath(path).lower().endswith(".gz")


def ending_of(path: FilePath) -> str:
    """In lower case, and from before any .gz."""
    return os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]


def check_ending(
    path: FilePath, content: str, *own: str, remedy: str = "", strict: bool = False
) -> str | None:
    """Refuse a name that promises an archive or the like. For other text, return a note.

    Scripts may rely on such names for text, which is recognised by its content when it is read.
    Where none can, `strict` refuses those too.
    """
    ending = ending_of(path)
    if ending in own or ending not in (*TEXT_ENDINGS, *_OTHER_ENDINGS):
        return None
    remedy = remedy or f"end it in {own[0]}, or in {own[0]}.gz to compress it"
    if ending in TEXT_ENDINGS and not strict:
        return f"{os.fspath(path)} will hold {content}, and not {ending}; {remedy}"
    raise UsageError(f"{os.fspath(path)} would hold {content}, and not {ending}; {remedy}")


def gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """One gzip member. It has no date, so the same content is the same file."""
    import zlib

    packer = zlib.compressobj(wbits=31)
    yield from map(packer.compress, chunks)
    yield packer.flush()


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
    """Compressed, if the name ends in .gz."""
    pieces: Iterable[str | bytes] = [content] if isinstance(content, str | bytes) else content
    chunks: Iterable[bytes] = (x.encode() if isinstance(x, str) else x for x in pieces)
    if is_gzip(path):
        chunks = gzipped(chunks)
    try:
        if _is_stream(path):  # renaming over a device or a pipe would destroy it
            with open(path, "wb") as stream:
                stream.writelines(chunks)
        else:
            _replace(Path(os.path.realpath(path)), chunks)
    except OSError as error:
        raise write_failure(path, error) from None


def _sync(descriptor: int) -> None:
    """Some network and virtual disks have no such call, though they keep what is written."""
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise


def _replace(target: Path, chunks: Iterable[bytes]) -> None:
    draft = target.parent / f".posetdist-{os.urandom(6).hex()}.tmp"
    try:
        with open(draft, "xb") as stream:
            stream.writelines(chunks)
            stream.flush()
            _sync(stream.fileno())
        # Some disks give every file one mode, and refuse any call to set it.
        if target.exists() and target.stat().st_mode != draft.stat().st_mode:
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def file_stem(name: object, otherwise: str) -> str:
    """A user's name for something, as a safe part of a file's name. Two names may share one."""
    return re.sub(r"[^A-Za-z0-9_]+", "-", str(name))[-60:].strip("-") or otherwise


def make_folder(path: FilePath) -> Path:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise write_failure(path, error) from None
    return Path(path)
