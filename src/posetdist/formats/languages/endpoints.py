"""The mark of an edge, from what stands at its first and its second end."""

MARKS = {
    ("tail", "tail"): "--",
    ("tail", "arrow"): "->",
    ("tail", "circle"): "--o",
    ("arrow", "tail"): "<-",
    ("arrow", "arrow"): "<->",
    ("arrow", "circle"): "<-o",
    ("circle", "tail"): "o--",
    ("circle", "arrow"): "o->",
    ("circle", "circle"): "o-o",
}
