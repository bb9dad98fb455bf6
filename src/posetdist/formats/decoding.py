"""From a file to clean text: the one place that knows about sizes, gzip and encodings."""

import codecs
import io
import os
import re
import sys
from typing import IO, NamedTuple

from posetdist.errors import LimitError, ReadError, UsageError
from posetdist.files import FilePath
from posetdist.formats import foreign
from posetdist.spelling import option

MAX_BYTES = 1 << 30
MAX_UNPACKED_BYTES = 1 << 28
_CHUNK = 1 << 24
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has no long runs of accents, and nothing that is an accented letter in UTF-8.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w.-]+)""")


class Text(NamedTuple):
    text: str
    guessed: bool  # whether the code page is a guess


def _too_large(limit: int, what: str) -> LimitError:
    return LimitError(f"{what} the limit of {limit >> 20} MiB; save the graph as an edge list")


def _at_most(stream: IO[bytes], limit: int, what: str) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        if size > limit:
            raise _too_large(limit, what)
        chunks.append(chunk)
    return b"".join(chunks)


def read_bytes(path: FilePath) -> bytes:
    """The contents of a file, or of standard input for `-`, unpacked if they are gzipped."""
    try:
        if path == "-":
            return unpacked(_at_most(sys.stdin.buffer, MAX_BYTES, "the input is over"))
        if os.path.getsize(path) > MAX_BYTES:
            raise _too_large(MAX_BYTES, "the file is over")
        with open(path, "rb") as stream:
            return unpacked(_at_most(stream, MAX_BYTES, "the file is over"))
    except (FileNotFoundError, ValueError):
        raise ReadError("no such file; check the path") from None
    except IsADirectoryError:
        raise ReadError("that is a folder; name a file in it") from None
    except OSError as error:
        raise ReadError(f"cannot be read ({error.strerror}); check the path") from None


def unpacked(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    import gzip
    import zlib

    try:
        with gzip.open(io.BytesIO(data)) as stream:
            return _at_most(stream, MAX_UNPACKED_BYTES, "unpacked, it is over")  # type: ignore[arg-type]
    except (OSError, EOFError, zlib.error) as error:
        raise ReadError(f"the gzip data is damaged ({error}); fetch the file again") from None


def marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:256]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) // 8 >= 4 * head[low::2].count(0):
            return encoding
    declared = _DECLARED.match(head)
    return declared[1].decode() if declared and b"16" not in declared[1] else None


def decode(data: bytes, encoding: str | None = None) -> Text:
    foreign.refuse_binary(data[:512])
    marked = encoding or marked_encoding(data)
    for candidate in (marked,) if marked else ("utf-8", "cp1252"):
        if not marked and candidate == "cp1252" and _NOT_WESTERN.search(data):
            break
        try:
            return Text(tidy(data.decode(candidate)), not marked and candidate != "utf-8")
        except LookupError:
            raise UsageError(f"unknown encoding {candidate!r}; try utf-8 or cp1252") from None
        except UnicodeError:
            continue
    remedy = f"save it as UTF-8, or give {option('encoding')}"
    raise ReadError(f"it is not {marked or 'UTF-8'} text; {remedy}")


def tidy(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise ReadError("this is not a text file; give a graph in a supported format")
    if "\r" in text:
        text = re.sub(r"\r*\n|\r", "\n", text) if "\r\r\r" not in text else text.replace("\r", "\n")
    return text
