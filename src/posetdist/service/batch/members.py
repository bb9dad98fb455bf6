"""A gzip file that grows a member at a time, so that a kill can tear only the last one."""

import gzip
import io
import zlib

from posetdist.files import FilePath

_BLOCK = 1 << 12  # bytes; it unpacks to 4 MB at most


def holds_gzip(path: FilePath) -> bool:
    """Whatever its name says. The first byte is enough, since no text starts with it."""
    with open(path, "rb") as stream:
        return stream.read(1) == b"\x1f"


def reopened(path: FilePath) -> io.BufferedIOBase:
    return gzip.open(path) if holds_gzip(path) else open(path, "rb")


def whole_members(path: FilePath) -> tuple[int, bytes]:
    """The bytes up to the end of the last whole member, and how the content begins.

    Damage, unlike a torn end, raises `zlib.error`.
    """
    whole, head, member = 0, b"", zlib.decompressobj(31)
    with open(path, "rb") as stream:
        while block := member.unused_data or stream.read(_BLOCK):
            if member.eof:
                member = zlib.decompressobj(31)
            content = member.decompress(block)
            head = head or content
            if member.eof:
                whole = stream.tell() - len(member.unused_data)
    return whole, head
