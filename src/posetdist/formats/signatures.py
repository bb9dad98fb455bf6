"""The longer patterns by which the table of formats recognises a text."""

_GAP = r"(?:\s++|(?://|#)[^\n]*+|/\*(?s:.*?)\*/)*+"
# A brace, but not that of a networkx edge list which starts with `graph x {}`.
OPEN = r"\{(?!'|\}\n(?!variable |node )\S++ \S++ \{)"
TITLE = rf'{_GAP}(?:"(?:[^"\\]|\\.)*+"|<[^<>]*+>|[\w.]++(?:-[\w.]++)*+)?{_GAP}{OPEN}'
TETRAD_HEADING = r"(?mi:(?s:.*?)(?:^|\w:)[ \t]*+Graph Nodes:)"
# A string as R prints it, or as the argument of the function that reads it.
_IN_R = r"""(?:\[1\] *+(?=")|(?:[\w.]++\s*+(?:<-|=)\s*+)?(?:\w++::)?{}\(\s*+)?["']?"""
DAGITTY = (
    _IN_R.format("dagitty")
    + rf"(?:\s|\\n)*+(?i:(?:strict\s++)?(?:p?dag|pag|mag))\b{TITLE}"
    + r"|\S++[ \t]++[1EOAU]++[ \t]++@-?[\d.]"
)
# A family with parents, or plain names alone: a list or a matrix in brackets is no model string.
BNLEARN = (
    _IN_R.format("model2network")
    + r"""(?:(?:\[[^][|]++\]\s*+)*+\[[^][|"'({][^][|"]*+\|"""
    + r"""|(?:\[(?=[\d ]*+[^\W\d])[^][,\n]++\]){2}"""
    + r"""|(?:\[[\w.-]++\]\s*+)++(?:["')\s]*+\Z|\[[^\W\d]))"""
    + r"|(?:Random/Generated )?Bayesian network[^\n]*+\s++model:|model:\s++\["
)
# An optional `name =`, any wrappers such as `array(`, and then brackets that hold no bare word.
PYTHON_VALUE = (
    r"(?:\w++\s*+=\s*+)?(?:[\w.]++\(\s*+(?=[\w.]++\(|[\[({]))*+"
    r"""(?:[\[({]\s*+[\[(]|\[\s*+(?:\{\s*+)?'|\[\s*+"|\{\s*+(?:'|\d)|\(\s*+['"\d][^()\n]*+\))"""
)
