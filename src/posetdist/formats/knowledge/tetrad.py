"""Tetrad's knowledge file.

In a group, a line of tails is followed by a line of their heads. After the header `/knowledge
comma`, commas separate the names. A line that begins with `//` or `#` is a comment.
"""

import re

from posetdist.errors import ReadError
from posetdist.graphs.pdags.knowledge import Group, Knowledge, Names, Tier
from posetdist.graphs.text import clean_name

_SECTIONS = ("addtemporal", "forbiddirect", "requiredirect", "forbiddengroup", "requiredgroup")
_HEADER = re.compile(r"(?i)/knowledge(\s+comma)?")
_TIER = re.compile(r"(?a)(\d{1,9})([*-]{0,2})(?:\s+(.*))?")
_BY_SPACE = re.compile(r'(?:"([^"]+)"|([^\s"]+))(?:\s+|$)')
_BY_COMMA = re.compile(r'(?:"([^"]+)"\s*|([^,"]+))(?:,\s*|$)')

Line = tuple[int, str]


def _error(number: int, problem: str) -> ReadError:
    return ReadError(f"line {number}: {problem}")


def _names(number: int, text: str, token: re.Pattern[str]) -> Names:
    names, position = [], 0
    while position < len(text):
        found = token.match(text, position)
        if not found:
            raise _error(number, f"no name can be read at {text[position:][:30]!r}; correct it")
        if found[2] and found[2].startswith(("//", "#")):
            raise _error(number, "a comment takes a line of its own; move it, or quote the name")
        names.append(clean_name(found[1] or found[2].strip()))
        position = found.end()
    return tuple(names)


def _sections(lines: list[Line]) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = {name: [] for name in _SECTIONS}
    current = None
    for number, line in lines:
        if line.lower() in sections:
            if current and current.endswith("group") and len(sections[current]) % 2:
                break  # its last group is reported as unfinished
            current = line.lower()
        elif line.lower().startswith("tierstructure"):
            raise _error(number, "tierstructure is not supported; state it under forbiddengroup")
        elif current is None:
            raise _error(
                number,
                f"{line[:30]!r} begins no section of a Tetrad knowledge file; use "
                f"{', '.join(_SECTIONS)}, or give JSON with nothing around it",
            )
        else:
            sections[current].append((number, line))
    return sections


def _tiers(lines: list[Line], token: re.Pattern[str]) -> tuple[Tier, ...]:
    names: dict[int, list[str]] = {}
    flags: dict[int, set[str]] = {}
    for number, line in lines:
        found = _TIER.fullmatch(line)
        if not found:
            raise _error(number, f"{line[:30]!r} is no tier; write its number, then its vertices")
        names.setdefault(int(found[1]), []).extend(_names(number, found[3] or "", token))
        flags.setdefault(int(found[1]), set()).update(found[2])
    return tuple(Tier(i, tuple(names[i]), "*" in flags[i], "-" in flags[i]) for i in names)


def _groups(arcs: list[Line], groups: list[Line], token: re.Pattern[str]) -> tuple[Group, ...]:
    found = []
    for number, line in arcs:
        ends = _names(number, line, token)
        if len(ends) != 2:
            raise _error(number, f"{line[:30]!r} is no arc; write a tail and a head")
        found.append(Group(ends[:1], ends[1:]))
    if len(groups) % 2:
        raise _error(groups[-1][0], "this group has a line of tails alone; add its line of heads")
    for tails, heads in zip(groups[::2], groups[1::2], strict=True):
        found.append(Group(_names(*tails, token), _names(*heads, token)))
    return tuple(found)


def read(text: str) -> Knowledge:
    stripped = enumerate((line.strip() for line in text.split("\n")), 1)
    lines = [(i, line) for i, line in stripped if line and not line.startswith(("//", "#"))]
    if not lines:
        raise ReadError("it is empty; give a Tetrad knowledge file, or JSON")
    header = _HEADER.fullmatch(lines[0][1])
    token = _BY_COMMA if header and header[1] else _BY_SPACE
    sections = _sections(lines[bool(header) :])
    return Knowledge(
        _tiers(sections["addtemporal"], token),
        _groups(sections["requiredirect"], sections["requiredgroup"], token),
        _groups(sections["forbiddirect"], sections["forbiddengroup"], token),
    )
