"""Well-known formats that posetdist does not read, so that a refusal can name them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from posetdist.errors import ReadError
from posetdist.spelling import option

_AS_TABLE = "export its edges as CSV"
_AS_GRAPHML = "export the graph as GraphML"
_AS_NETWORK = "export the network as BIF, XMLBIF or Hugin .net"
_IN_PYTHON = "load it in Python and pass the object"
_PICTURE = "give the file that it was drawn from"

# Each entry: how the content starts, what it is, and what to do.
_BINARY = (
    (rb"\xd0\xcf\x11\xe0", "an old Office file, such as .xls", "save it as .xlsx or CSV"),
    (rb"\x80[\x02-\x05]", "a pickle, which is never loaded", _IN_PYTHON),
    (rb"X\n\0\0|RD[XA]\d", "R data", "export the graph with write.csv"),
    (rb"MATLAB \d\.\d MAT", "a MATLAB file", "export the matrix with writematrix"),
    (rb"\x89HDF", "an HDF5 file", _IN_PYTHON),
    (rb"PAR1\x15", "a Parquet file", _IN_PYTHON),
    (rb"ARROW1\0|FEA1\0", "a Feather file", _IN_PYTHON),
    (rb"SQLite format 3\0", "an SQLite database", _AS_TABLE),
    (rb"\xac\xed\0", "a Java object, such as a Tetrad session", "save the graph as text"),
    (rb"(?s:.{9,12})GumJsonVersion[^\"]", "pyAgrum's binary .bgum", "save it as .jgum"),
    (rb"%PDF-", "a PDF document", _PICTURE),
    (rb"\x89PNG", "a PNG picture", _PICTURE),
    (rb"\xff\xd8\xff", "a JPEG picture", _PICTURE),
    (rb"BZh\d1AY", "compressed with bzip2", "unpack it first"),
    (rb"\xfd7zXZ", "compressed with xz", "unpack it first"),
    (rb"\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it first"),
    (rb"(?s:.{257})ustar", "a tar archive", "unpack it first"),
    (rb"\{\\rtf", "rich text (RTF)", "save it as plain text"),
)
_TEXT = (
    (r"(?i:(?:%[^\n]*+\s++)*+\*(?:vertices|network)\b)", "a Pajek network", _AS_GRAPHML),
    (r"%%MatrixMarket", "a Matrix Market file", "load it with scipy.io.mmread and pass the matrix"),
    (
        r"(?:graph|flowchart) +(?:TD|TB|BT|LR|RL) *+(?:[;\n]|\Z)",
        "a Mermaid diagram",
        "give its edges alone, as in a --> b",
    ),
    (r"\\(?:begin|documentclass|tikz|node|draw)\b", "LaTeX or TikZ", "write its edges as a -> b"),
    (r"@startuml", "a PlantUML diagram", "give its edges alone, as in a --> b"),
    (r"(?:BAYES|MARKOV)\s++\d", "a UAI model", _AS_NETWORK),
    (r'belief network\s++"', "a DSC network", _AS_NETWORK),
    (r"(?://[^\n]*+\s++)*+bnet\s++\w++\s*+\{", "a Netica network", _AS_NETWORK),
    (
        r"\d++,\d++,[du],[^\n]*?simple(?:weighted)?graph|\{\d++, \d++\} (?:un)?directed simple"
        r"|\d++-element [^\n]*?Edge|Edge \d++ => \d",
        "a graph of Julia's Graphs.jl",
        "save Matrix(adjacency_matrix(g)) with writedlm",
    ),
    (
        r"\d++×\d++ (?:DataFrame|Named )|(\d++)×(?!\1 )\d++ [^\n]*?Matrix",
        "a table as Julia prints it",
        "save it as CSV",
    ),
    (
        r"(?:DiagrammeR::)?mermaid\(\s*+[\"']",
        "a Mermaid diagram of DiagrammeR",
        "give its edges alone, as in a --> b",
    ),
    (r"LEDA\.GRAPH", "a LEDA graph", _AS_GRAPHML),
    (r"(?:c [^\n]*+\s++)*+p (?:edge|sp|cnf|col) \d", "a DIMACS file", _AS_TABLE),
    (r"(?i:dl[\s,]++n\s*+=)", "a UCINET DL file", _AS_TABLE),
    (r">>(?:di)?graph6<<|>>sparse6<<", "a graph6 string", _IN_PYTHON),
    (r"nodedef>", "a GDF file", _AS_GRAPHML),
    (r'\(tlp\s++"', "a Tulip graph", _AS_GRAPHML),
    (r"(?:\d++ [^\n]++\n)++#\n\d++ \d", "in the Trivial Graph Format (TGF)", _AS_GRAPHML),
    (r"(?i:(?:%[^\n]*+\s++)*+@relation\b)", "an ARFF data set", "give the graph learned from it"),
    (r"@prefix\s", "RDF Turtle", _AS_TABLE),
    (
        r"/knowledge\b",
        "Tetrad's background knowledge, not a graph",
        "give the graph, and this as its knowledge",
    ),
    (r"(?:\w++ *+<- *+)?structure\(", "R code from dput", "export the graph with write.csv"),
    (r"version https://git-lfs", "a Git LFS pointer", "fetch the real file with git lfs pull"),
    (r"%YAML|(?:---\n)?[\w -]++: *+\n\s*+(?:- |\w++:)", "YAML", "convert it to JSON or CSV"),
    (
        r'(?:[^\n]*+\n)?[^\n]*?[,;\t]"?(?:=~|~~?)"?[,;\t]|[^\n]*?\blhs\W++op\W++rhs\b',
        "a table of model formulas, as lavaan prints",
        "keep the two columns of names of the rows with ~, under the header to,from",
    ),
    (
        r"(?:\w++ *+(?:<-|=) *+)?(?:\w++\(\s*+|')?[\w.]++[ \t]*+(?:=~|~~?)[ \t]*+[\w.(]"
        r"(?![^\n]*?(?:->|--|<-))",
        "a list of model formulas, as lavaan and dagify take",
        "write y ~ a + b as a -> y; b -> y",
    ),
)
_XML_ROOTS = {
    "gexf": ("a GEXF file", _AS_GRAPHML),
    "gxl": ("a GXL file", _AS_GRAPHML),
    "pmml": ("a PMML model", _AS_NETWORK),
    "probmodelxml": ("an OpenMarkov network", _AS_NETWORK),
    "analysisnotebook": ("an MSBNx network", _AS_NETWORK),
    "pathway": ("a KEGG or WikiPathways pathway", _AS_TABLE),
    "sbml": ("an SBML model", _AS_TABLE),
    "rdf": ("RDF, such as BioPAX", _AS_TABLE),
    "workbook": ("an XML spreadsheet", "save it as .xlsx or CSV"),
    "mxfile": ("a draw.io diagram", _AS_TABLE),
    "svg": ("an SVG picture", _PICTURE),
    "html": ("an HTML page", "download the raw file, or save the table as CSV"),
    "table": ("an HTML table", "save it as CSV"),
}
_ARCHIVE_MEMBERS = (
    (".npy", "a NumPy .npz archive", "save the one matrix with numpy.save"),
    (".pkl", "a PyTorch file, which is never loaded", _IN_PYTHON),
    ("content.xml", "an OpenDocument file", "save it as .xlsx or CSV"),
    ("word/document.xml", "a Word document", "save the graph as plain text"),
    (".xgmml", "a Cytoscape session", _AS_GRAPHML),
)
_LGL_NAME = r"(?:[^\s,;<>#\"→←↔⟶⟵⟷–—-]|-(?!-))++"
# What people write above a list of vertices.
_USUAL_COMMENT = (
    r"(?i).*[:.]|.*(?:node|vertex|vertices|variable|name|isolated|empty|graph|dag|truth|true"
    r"|estimate|learned|comment|matrix|adjacency)s?\d*"
)
_LGL_LINE = re.compile(
    rf"\s*+(?:# *+(?P<source>{_LGL_NAME})"
    rf"|(?P<target>{_LGL_NAME})(?P<weight>[ \t]++[-+]?[\d.]++(?:[eE][-+]?\d++)?)?)\s*+"
)


class _Lgl(NamedTuple):
    sources: list[str]
    targets: list[str]
    has_pair: bool  # whether some line is two numbers


def _refusal(what: str, remedy: str) -> ReadError:
    return ReadError(f"this is {what}; {remedy}")


def refuse_binary(data: bytes) -> None:
    for signature, what, remedy in _BINARY:
        if re.match(signature, data):
            raise _refusal(what, remedy)


def refuse_text(opening: str) -> None:
    for signature, what, remedy in _TEXT:
        if re.match(signature, opening):
            raise _refusal(f"{what}, which posetdist does not read", remedy)


def _as_lgl(lines: Iterable[str]) -> _Lgl | None:
    """LGL lists the neighbours of a vertex under `# name`, which elsewhere is a comment."""
    sources, targets, has_pair = list[str](), list[str](), False
    for line in filter(str.strip, lines):
        found = _LGL_LINE.fullmatch(line)
        if not found or not (sources or found["source"]):
            return None
        if found["source"]:
            sources.append(found["source"])
        else:
            targets.append(found["target"])
            is_number = re.fullmatch(r"[-+.\deE]++(?<![eE])", found["target"]) is not None
            has_pair = has_pair or (is_number and bool(found["weight"]))
    # Pairs of numbers under a comment are an edge list or a small matrix.
    is_table = has_pair and sum(map(str.isdecimal, sources)) < 2
    if not targets or is_table or all(re.fullmatch(_USUAL_COMMENT, x) for x in sources):
        return None
    return _Lgl(sources, targets, has_pair)


def refuse_lgl(lines: Iterable[str]) -> None:
    """The shape alone is no proof. It takes several `# name` lines, and a name that recurs."""
    lgl = _as_lgl(lines)
    if lgl is None or len(lgl.sources) < 2:
        return
    recurs = len(set(lgl.targets)) < len(lgl.targets)
    if lgl.has_pair:  # names recur in an edge list too, so the comments must number vertices
        numbers = map(str, range(len(lgl.sources) + len(lgl.targets) + 1))
        recurs = recurs and set(numbers).issuperset(lgl.sources)
    if recurs or not set(lgl.sources).isdisjoint(lgl.targets):
        raise ReadError(
            "this looks like LGL, as igraph writes it, which does not say whether its edges are "
            f"directed; {_AS_GRAPHML}, or give {option('format', 'native')} if the lines with # "
            "are comments above isolated vertices"
        )


def doubt_of_lgl(lines: Iterable[str]) -> str | None:
    """The note for a text that was read with comments, but has the shape of LGL."""
    if _as_lgl(lines) is None:
        return None
    return f"was read with its # lines as comments; if it is igraph's LGL, {_AS_GRAPHML}"


def xml_refusal(root: str) -> ReadError:
    unknown = f"XML with the root element <{root[:40]}>", _AS_GRAPHML
    what, remedy = _XML_ROOTS.get(root.lower(), unknown)
    return _refusal(f"{what}, which posetdist does not read", remedy)


def archive_refusal(members: list[str]) -> ReadError:
    for ending, what, remedy in _ARCHIVE_MEMBERS:
        if any(member.endswith(ending) for member in members):
            return _refusal(what, remedy)
    return _refusal("a ZIP archive", "unpack it first")
