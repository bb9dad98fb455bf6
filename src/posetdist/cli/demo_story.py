"""What `posetdist demo` tells a newcomer. Every figure is read off the result."""

import textwrap

from posetdist.api.results.distances import DistanceResult, headline
from posetdist.api.results.verification import Verification
from posetdist.columns import WIDTH
from posetdist.graphs.graph import edges_by_pair
from posetdist.graphs.text import counted, name_list

_NEXT = (
    "Next, try `posetdist distance` on two graphs of your own, `posetdist study` for the table of "
    "a whole simulation, or `posetdist consensus` for one graph from many. Each has --help."
)


def _meaning(result: DistanceResult) -> str:
    region = result.regions[0]
    return (
        "Graphs with the same conditional independences are one model. A step adds or removes one "
        "edge, to reach the next larger or smaller model, and the distance is the fewest steps "
        f"from A to B. Here {region.distance} of them fall among {name_list(region.vertices)}."
    )


def _against_shd(result: DistanceResult) -> str:
    a, b = (edges_by_pair(result.path[end]).keys() for end in (0, -1))
    forced, length = len(a ^ b), len(result.steps)
    most = max(len(step.reoriented) for step in result.steps)
    return (
        f"The structural Hamming distance (SHD) says {result.shd1}: {counted(forced, 'edge')} that "
        f"only one graph has, and {result.shd1 - forced} that are oriented differently, each "
        "counted as an error of its own. But orientations follow from other edges: one step here "
        f"reorients {most}. The path takes {counted(forced, 'step')} for those {forced} edges, and "
        f"only {length - forced} more put every orientation right, which makes {length}."
    )


def story(result: DistanceResult, verification: Verification) -> str:
    proved = [str(verification)]
    if verification.verified:
        proved = [
            f"verified: {verification.statement}",
            f"A separate checker replayed the {result.upper} steps, and checked a proof "
            "that no path is shorter.",
        ]
    paragraphs = [[headline(result), _meaning(result)], [_against_shd(result)], proved, [_NEXT]]
    return "\n\n".join("\n".join(textwrap.fill(x, WIDTH) for x in lines) for lines in paragraphs)
