"""Takes off what copying from a console, a notebook or a page puts round a graph."""

import re

from posetdist.errors import ReadError

_LONGEST = 1 << 24  # nobody pastes more, and a large matrix should not be scanned for nothing
_COLOUR = re.compile(r"\x1b\[[\d;]*+m")
_FENCE = re.compile(r"(?m)^ {0,3}(?:```|~~~)[\w{} +-]*+$")
_PROMPT = re.compile(r"(?:>>>|>|julia>|In \[\d*+\]:)(?:[ \t][^\n]*+)?(?:\n|\Z)|Out\[\d++\]:")
_CONTINUED = re.compile(r"(?:\+|\.\.\.| ++\.\.\.:)[ \t][^\n]*+\n")
_IDLE_PROMPT = re.compile(r"\n(?:>>>|>|julia>|In \[\d*+\]:)[ \t\n]*+\Z")
_KNITTED = re.compile(r"(?m)^(?:##|#>) ?")
_LIST_ITEM = re.compile(r"(?m)^[ \t]*+(?:\d++[.)]|[-*•])[ \t]++")
_EDGE = re.compile(r"[^\s,;|][ \t]*+(?:<-+>?|-+>|--|[→←↔]|[o@∘○◦][-–—][o@∘○◦]\s)[ \t]*+[^\s,;|]")
_CUT_SHORT = re.compile(
    r"(?m)^ *+\[ reached [^\n]*omitted|^# (?:ℹ|i|…|\.\.\.) (?:with )?[\d,]++ more (?:row|var)"
)
_R_STRING = re.compile(r'"((?:[^"\\\n]|\\.)*+)"')
_R_STRINGS = re.compile(rf"(?:\s*+\[\d++\](?: ++{_R_STRING.pattern})++)++\s*+")
_GRVIZ = re.compile(
    r"(?s)(?P<call>(?:\s++|#[^\n]*+|library\(\w++\))*+"
    r"(?:[\w.]++ *+(?:<-|=) *+)?(?:DiagrammeR::)?"
    r"""grViz\(\s*+(?:diagram *+= *+)?)(?P<quote>["'])(?P<dot>(?:\\.|(?!(?P=quote)).)*+)"""
    r"(?P=quote)[^()]*+\)\s*+(?:(?:%>%|\|>)\s*+[\w.:]++\([^()]*+\)\s*+)*+"
)


def _blanked(text: str) -> str:
    """What is taken off leaves its line ends behind, so that messages keep their line numbers."""
    return "\n" * text.count("\n")


def _without_fences(text: str) -> str:
    # Looking for one character is a hundred times as fast as trying a pattern at every place.
    parts = _FENCE.split(text) if "`" in text or "~" in text else [text]
    if len(parts) == 1:
        return text
    if len(parts) != 3:
        raise ReadError(
            "the Markdown has an open code block, or several that may be graphs; give one graph"
        )
    if _EDGE.search(parts[0] + parts[2]):
        raise ReadError("the Markdown has edges outside its code block too; give one graph")
    return _blanked(parts[0]) + parts[1]


def _without_prompts(text: str) -> str:
    start = len(text) - len(text.lstrip("\n"))
    if not _PROMPT.match(text, start):
        return text
    if all(line.startswith(">") or not line.strip() for line in text.split("\n")):
        return text  # no output at all: a quotation, or commands alone
    while prompt := _PROMPT.match(text, start) or _CONTINUED.match(text, start):
        start = prompt.end()
        while text.startswith("\n", start):
            start += 1
    return _IDLE_PROMPT.sub("\n", _blanked(text[:start]) + text[start:])


def unknitted(text: str) -> str:
    """The text less the prefix that knitr puts on every line of its output."""
    is_knitted = all(_KNITTED.match(line) for line in text.split("\n") if line.strip())
    return _KNITTED.sub("", text) if is_knitted else text


def _without_line_prefixes(text: str) -> str:
    if (output := unknitted(text)) != text:
        return output
    lines = [line for line in text.split("\n") if line.strip()]
    if all(_LIST_ITEM.match(line) and _EDGE.search(line) for line in lines):
        return _LIST_ITEM.sub("", text)
    return text


def _unescaped(r_string: str) -> str:
    escapes = {"n": "\n", "t": "\t"}
    return re.sub(r"\\(.)", lambda escape: escapes.get(escape[1], escape[1]), r_string)


def _r_strings_as_lines(text: str) -> str:
    """R prints a vector of edges as `[1] "a -> b" "c -> b"`, and dagitty's text as one string."""
    if not _R_STRINGS.fullmatch(text):
        return text
    strings = _R_STRING.findall(text)
    if not all(map(_EDGE.search, strings)):
        return text
    return _unescaped("\n".join(strings))


def _without_grviz(text: str) -> str:
    """The DOT in a call of DiagrammeR's grViz."""
    if not (found := _GRVIZ.fullmatch(text)):
        return text
    return _blanked(found["call"]) + _unescaped(found["dot"])


def unwrapped(text: str) -> str:
    if len(text) > _LONGEST:
        return text
    text = _without_line_prefixes(_without_prompts(_without_fences(_COLOUR.sub("", text))))
    if ("[" in text or "#" in text) and _CUT_SHORT.search(text):
        raise ReadError("the printout was cut short, so edges are missing; export it as CSV")
    return _r_strings_as_lines(_without_grviz(text))
