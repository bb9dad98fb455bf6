"""XML from users' files, read with no entity expansion and no fetching."""

import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers import expat

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from posetdist.errors import LimitError, ReadError

MAX_CHARACTERS = 100_000_000
MAX_ELEMENTS = 3_000_000
MAX_DEPTH = 100
_QUOTED = r""""[^"]*+"|'[^']*+'"""
_ASIDE = r"<!--.*?-->|<\?.*?\?>"
_SUBSET = rf"""\[(?:{_ASIDE}|{_QUOTED}|(?!<!--|<\?)[^\]"'])*+\]"""
_DOCTYPE = rf"""<!(?i:DOCTYPE)(?:{_QUOTED}|{_SUBSET}|[^>\["'])*+>"""
_ROOT = re.compile(
    rf"(?:[\s\ufeff]++|{_ASIDE}|{_DOCTYPE})*+<(?:[\w.-]++:)?((?!\d)\w[\w.-]*+)(?=[\s/>])", re.DOTALL
)


def root_name(text: str) -> str | None:
    """The name of the first element, without its prefix; None if the text is not like XML."""
    root = _ROOT.match(text)
    return root[1] if root else None


class _BoundedTree(TreeBuilder):
    def __init__(self) -> None:
        super().__init__()
        self._depth = self._size = self._elements = 0

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        self._depth += 1
        self._elements += 1
        # A DTD can give attributes long default values, which every element then repeats.
        self._size += sum(len(key) + len(value) for key, value in attributes.items())
        if self._depth > MAX_DEPTH:
            raise LimitError(f"XML elements are nested more than {MAX_DEPTH} deep; flatten them")
        if self._elements > MAX_ELEMENTS or self._size > MAX_CHARACTERS:
            raise LimitError("the XML holds too many elements or attributes; use another format")
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(tag.rpartition("}")[2])


def parse(text: str) -> Element:
    """The root element. Tags lose their namespaces; attribute names keep theirs."""
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"XML is read up to {MAX_CHARACTERS:,} characters; use another format")
    document = text.lstrip("\ufeff \t\r\n")  # XML allows nothing before its declaration
    skipped_lines = text.count("\n", 0, len(text) - len(document))
    # The text is decoded already, so the encoding that it declares no longer holds.
    parser = DefusedXMLParser(target=_BoundedTree(), encoding="utf-8")
    try:
        parser.feed(document.encode(errors="surrogatepass"))
        root: Element = parser.close()
    except DefusedXmlException:
        raise ReadError(
            "the XML declares entities, which are never expanded; write their text in their place"
        ) from None
    except ParseError as error:
        line, problem = error.position[0] + skipped_lines, expat.ErrorString(error.code)
        raise ReadError(
            f"line {line}: this is not well-formed XML ({problem}); mend it or export it again"
        ) from None
    return root
