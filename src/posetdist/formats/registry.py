"""The table of formats: each one's name, how it is recognised, its reader and its writer.

Readers and writers are named, not imported, so that a run loads only those that it uses.
"""

from importlib import import_module
from typing import Any, Literal, NamedTuple

from posetdist.errors import require_choice

Container = Literal["text", "xml", "json", "table", "binary"]

# The longer signatures.
_GAP = r"(?:\s++|(?://|#)[^\n]*+|/\*(?s:.*?)\*/)*+"
# A brace, but not that of a networkx edge list which starts with `graph x {}`.
_OPEN = r"\{(?!'|\}\n(?!variable |node )\S++ \S++ \{)"
_TITLE = rf'{_GAP}(?:"(?:[^"\\]|\\.)*+"|<[^<>]*+>|[\w.]++(?:-[\w.]++)*+)?{_GAP}{_OPEN}'
_TETRAD_HEADING = r"(?mi:(?s:.*?)(?:^|\w:)[ \t]*+Graph Nodes:)"
# A string as R prints it, or as the argument of the function that reads it.
_IN_R = r"""(?:\[1\] *+(?=")|(?:[\w.]++\s*+(?:<-|=)\s*+)?(?:\w++::)?{}\(\s*+)?["']?"""
_DAGITTY = (
    _IN_R.format("dagitty")
    + rf"(?:\s|\\n)*+(?i:(?:strict\s++)?(?:p?dag|pag|mag))\b{_TITLE}"
    + r"|\S++[ \t]++[1EOAU]++[ \t]++@-?[\d.]"
)
# A family with parents, or plain names alone: a list or a matrix in brackets is no model string.
_BNLEARN = (
    _IN_R.format("model2network")
    + r"""(?:(?:\[[^][|]++\]\s*+)*+\[[^][|"'({][^][|"]*+\|"""
    + r"""|(?:\[(?=[\d ]*+[^\W\d])[^][,\n]++\]){2}"""
    + r"""|(?:\[[\w.-]++\]\s*+)++(?:["')\s]*+\Z|\[[^\W\d]))"""
    + r"|(?:Random/Generated )?Bayesian network[^\n]*+\s++model:|model:\s++\["
)
# An optional `name =`, any wrappers such as `array(`, and then brackets that hold no bare word.
_PYTHON_VALUE = (
    r"(?:\w++\s*+=\s*+)?(?:[\w.]++\(\s*+(?=[\w.]++\(|[\[({]))*+"
    r"""(?:[\[({]\s*+[\[(]|\[\s*+(?:\{\s*+)?'|\[\s*+"|\{\s*+(?:'|\d)|\(\s*+['"\d][^()\n]*+\))"""
)


class Format(NamedTuple):
    """A reader is `read(content, options) -> Graph`, and a writer `write(graph, name) -> str`.

    The content is bytes for a binary format, a `Sheet` for a table, and text for any other. What
    `signature` is matched against depends on the container:

    - text: the start of the text, after any comments;
    - xml: the name of the root element;
    - json: the JSON text, anywhere;
    - binary: the start of the bytes, as Latin-1;
    - table: nothing. Tables, and most native text, have no signature and are told by their rows.
    """

    name: str
    container: Container
    signature: str | None
    reader: str
    writer: str | None = None
    aliases: tuple[str, ...] = ()


def _coding(name: str, *aliases: str, writes: bool = True) -> Format:
    writer = "matrices.codings:write" if writes else None
    return Format(name, "table", None, "matrices.layout:read", writer, aliases)


_ALL = (
    Format(
        "native",
        "text",
        r"\[time series\]",
        "languages.native:read",
        "languages.native:write",
        ("text",),
    ),
    _coding("matrix", "csv"),
    _coding("pcalg"),
    _coding("causal-learn"),
    _coding("gadjid"),
    _coding("lingam", writes=False),
    _coding("gcastle", writes=False),
    _coding("ggm", writes=False),
    _coding("miic", writes=False),
    _coding("pcalg-pag"),
    Format(
        "tetrad",
        "text",
        _TETRAD_HEADING,
        "languages.tetrad:read",
        "languages.tetrad:write",
    ),
    Format(
        "dot",
        "text",
        rf"(?i:(?:strict\s++)?(?:di)?graph)\b{_TITLE}",
        "languages.dot:read",
        "languages.dot:write",
    ),
    Format(
        "dagitty",
        "text",
        _DAGITTY,
        "languages.dagitty:read",
        "languages.dagitty:write",
    ),
    Format("graphml", "xml", "graphml", "interchange.graphml:read", "interchange.graphml:write"),
    Format("arcs", "table", None, "tables.edges:read", aliases=("edgelist", "sif")),
    Format("edge-column", "table", None, "tables.statements:read"),
    Format("parents", "text", None, "interchange.adjacency_lists:read"),
    Format("children", "text", None, "interchange.adjacency_lists:read"),
    Format("python", "text", _PYTHON_VALUE, "languages.python_values:read"),
    Format(
        "gml",
        "text",
        r"(?:(?:Creator|Version)\b[^\n]*+\s++)*+graph\s*+\[",
        "interchange.gml:read",
    ),
    Format("tetrad-json", "json", r'"edgesSet"\s*+:', "languages.tetrad_json:read"),
    Format(
        "tigramite",
        "json",
        r'"graph"\s*+:\s*+\[\s*+\[\s*+\[',
        "series.sources:read",
        "series.tigramite:write",
    ),
    Format("lag-table", "table", None, "tables.edges:read", "series.tigramite:write_table"),
    Format("jgum", "json", r'"GumJsonVersion"\s*+:', "bayesnets.jgum:read"),
    Format("node-link", "json", "", "interchange.json_graphs:read", aliases=("json",)),
    Format("tetrad-xml", "xml", "graph|bayesNet|sem|semIm", "languages.tetrad_xml:read"),
    Format(
        "bnlearn",
        "text",
        _BNLEARN,
        "bayesnets.bnlearn:read",
    ),
    Format(
        "bif",
        "text",
        rf'(?:network|variable)(?=[\s"{{])(?:"[^"]*+"|[^{{\n])*+\s*+{_OPEN}'
        r"|probability\s*+\(",
        "bayesnets.bif:read",
    ),
    Format("xmlbif", "xml", "(?i:bif)", "bayesnets.xmlbif:read"),
    Format(
        "hugin",
        "text",
        r"net(?:\s++|%[^\n]*+)*+\{|net \w++\s*+\{\s"
        rf"|(?:class|(?:(?:discrete|continuous)\s++)?node)\s++\w++\s*+{_OPEN}",
        "bayesnets.hugin:read",
        aliases=("net",),
    ),
    Format("xdsl", "xml", "smile", "bayesnets.xdsl:read", aliases=("genie",)),
    Format("npy", "binary", "\x93NUMPY", "series.arrays:read_npy"),
    Format("xlsx", "binary", "PK\x03\x04", "tables.workbook:read"),
)

FORMATS = {format.name: format for format in _ALL}
READ_FORMATS = tuple(FORMATS)
WRITE_FORMATS = tuple(format.name for format in _ALL if format.writer)
MATRIX_FORMATS = tuple(f.name for f in _ALL if f.reader == FORMATS["matrix"].reader)
CIRCLE_FORMATS = ("native", "tetrad", "dot", "dagitty", "graphml", "causal-learn", "pcalg-pag")
SERIES_FORMATS = ("tigramite", "lag-table")
_ALIASES = {alias: format.name for format in _ALL for alias in format.aliases}


def format_named(name: str, choices: tuple[str, ...] = READ_FORMATS) -> Format:
    plain = name.lower() if isinstance(name, str) else name
    plain = _ALIASES.get(plain, plain) if isinstance(plain, str) else plain
    require_choice("format" if choices is READ_FORMATS else "format to write", plain, choices)
    return FORMATS[plain]


def load(address: str) -> Any:
    module, _, function = address.partition(":")
    return getattr(import_module(f"posetdist.formats.{module}"), function)
