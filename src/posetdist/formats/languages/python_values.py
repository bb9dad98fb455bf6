"""A graph as a Python console prints it: `[('a', 'b')]`, `array([[0, 1], [0, 0]])`..."""

from posetdist.errors import ReadError
from posetdist.formats.builder import Options
from posetdist.formats.languages.python_literals import printed_values
from posetdist.formats.objects import from_object
from posetdist.graphs.graph import Graph


def _is_flat_tuple(value: object) -> bool:
    return isinstance(value, tuple) and not any(isinstance(item, tuple | list) for item in value)


def _one_value(text: str) -> object:
    values = printed_values(text)
    # A loop that prints the edges gives one flat tuple on each line.
    if all(map(_is_flat_tuple, values)):
        return values
    if len(values) > 1:
        raise ReadError("there are several values here, which may be graphs; give one")
    return values[0]


def read(text: str, options: Options) -> Graph:
    value = _one_value(text)
    graph = from_object(
        value, options._replace(format=None) if options.format == "python" else options
    )
    names_alone = isinstance(value, list) and all(isinstance(item, str) for item in value)
    if names_alone and not graph._marked_edges():
        raise ReadError("this is a list of names with no edges; give pairs, as in [('a', 'b')]")
    return graph
