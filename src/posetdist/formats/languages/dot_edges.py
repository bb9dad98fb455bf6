"""What a DOT edge's attributes say. A head is drawn if `dir` allows it and it is not `none`."""

import math
import re

from posetdist.errors import ReadError
from posetdist.formats import endpoints
from posetdist.formats.builder import Builder
from posetdist.formats.libgraphviz import Attributes
from posetdist.graphs.text import name_list, quote
from posetdist.spelling import option

# Graphviz's own attributes of nodes and edges that tell nothing about the graph.
DECORATION = re.compile(
    r"(?:head|tail|edge|label)?(?:URL|href|target|tooltip)|(?:label)?font\w+|_\w*draw_"
    r"|(?:fill|pen)?color(?:scheme)?|(?:head_|tail_|x)?lp|(?:head|tail)(?:port|clip)"
    r"|(?:l|same)(?:head|tail)|label(?:angle|distance|float|loc)|image\w*|shape(?:file)?"
    r"|area|arrowsize|class|comment|constraint|decorate|distortion|fixedsize|gradientangle|group"
    r"|height|id|key|layer|len|margin|minlen|nojustify|ordering|orientation|penwidth|peripheries"
    r"|pin|pos|rects|regular|root|samplepoints|showboxes|sides|skew|sortv|style|vertices|width|z"
)
_DRAWING = ("dir", "arrowhead", "arrowtail")
_KIND_KEYS = ("type", "edge_type", "edgetype", "kind", "mark", "edge", "direction", "label")
_LAG_KEYS = ("lag", "time_lag", "tau")
_KINDS = endpoints.KINDS | endpoints.LONG_MARKS | {mark: mark for mark in endpoints.ENDS}
_TRUTH = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_PLAIN_HEAD = re.compile(r"o?[lr]?(?:normal|vee)|open|halfopen|empty")


def _number(text: str | None) -> float | None:
    try:
        number = float(text or "")
    except ValueError:
        return None
    return None if math.isnan(number) else number


def _endpoint(style: str) -> str:
    if not style.replace("none", ""):
        return "tail"
    return "circle" if style.replace("none", "") in ("odot", "dot") else "arrow"


class EdgeReader:
    def __init__(self, builder: Builder, directed: bool, threshold: float | None) -> None:
        self._builder, self._directed, self._threshold = builder, directed, threshold
        self._ignored: set[str] = set()
        self._said: set[str] = set()

    def _once(self, note: str, edge: str = "", *, assumed: bool = False) -> None:
        if note not in self._said:
            self._said.add(note)
            say = self._builder.assume if assumed else self._builder.notes.append
            say(note.replace("{}", edge))

    def _drawn(self, attributes: Attributes, edge: str) -> str:
        direction = attributes.get("dir", "forward" if self._directed else "none")
        if direction not in ("forward", "back", "both", "none"):
            raise ReadError(f"unknown dir={quote(direction[:20])}; use forward, back, both or none")
        ends = []
        for end, allowing in (("arrowtail", "back"), ("arrowhead", "forward")):
            style = attributes.get(end, "normal")
            if direction not in (allowing, "both"):
                if "dir" not in attributes and _endpoint(style) == "circle":
                    raise ReadError(
                        f"the edge {edge} has {end}={style}, a circle that is not drawn without "
                        "dir=both; put `edge [dir=both]` before the edges, and give each both ends"
                    )
                if end in attributes and "dir" not in attributes and _endpoint(style) != "tail":
                    note = f"sets {end} on {{}} without dir=both, so it is neither drawn nor read"
                    self._once(note, edge, assumed=True)
                style = "none"
            ends.append(_endpoint(style))
            if ends[-1] == "arrow" and not _PLAIN_HEAD.fullmatch(style):
                self._once("has heads of other shapes, as on {}, which are read as arrows", edge)
        return endpoints.between(*ends)

    def _mark(self, attributes: Attributes, edge: str, used: set[str]) -> str:
        """networkx writes an edge's kind as data, and draws every edge alike."""
        stated = {
            key: _KINDS[value]
            for key in _KIND_KEYS
            if (value := attributes.get(key, "").strip().lower()) in _KINDS
        }
        if (truth := _TRUTH.get(attributes.get("directed", "").lower())) is not None:
            stated["directed"] = "->" if truth else "--"
        drawn = self._drawn(attributes, edge)
        marks = set(stated.values())
        if not marks or any(key in attributes for key in _DRAWING):
            marks.add(drawn)
        if len(marks) > 1:
            raise ReadError(
                f"the attributes of the edge {edge} make it both {' and '.join(sorted(marks))}; "
                f"make {name_list(stated)} agree with how it is drawn"
            )
        used.update(stated)
        if drawn not in marks:
            note = f"has edges such as {{}} whose {min(stated)} was read in place of their drawing"
            self._once(note, edge, assumed=True)
        return marks.pop()

    def _is_present(self, attributes: Attributes, edge: str, used: set[str]) -> bool:
        for key in _LAG_KEYS:
            if _number(attributes.get(key)):
                raise ReadError(
                    f"the edge {edge} has a time lag, so this is a time series; "
                    f"name its tail as in x:1, for x at lag 1, and give {option('lagged', True)}"
                )
        key = "weight" if "weight" in attributes else "label"  # lingam labels edges with weights
        weight = _number(attributes.get(key))
        if weight is None:
            return True
        self._builder.weighted = True
        if self._threshold is not None:
            used.add(key)
            return abs(weight) > self._threshold
        if weight == 0:  # to Graphviz a weight is a hint for the layout
            note = f"has edges of {key} 0, such as {{}}, which are drawn and so are kept"
            self._once(note, edge, assumed=True)
        return True

    def add(self, u: str, v: str, attributes: Attributes) -> None:
        if not attributes:
            self._builder.add(u, "->" if self._directed else "--", v)
            return
        edge = f"{quote(u)} {'->' if self._directed else '--'} {quote(v)}"
        used = set(_DRAWING)
        if self._is_present(attributes, edge, used):
            self._builder.add(u, self._mark(attributes, edge, used), v)
            self._ignored |= attributes.keys() - used
            if re.search("dashed|dotted", attributes.get("style", "")):
                self._once("has broken lines, such as {}, which are read like solid ones", edge)

    def finish(self) -> None:
        if ignored := sorted(key for key in self._ignored if not DECORATION.fullmatch(key)):
            self._builder.notes.append(
                f"has edge attributes that are ignored: {name_list(ignored)}"
            )
