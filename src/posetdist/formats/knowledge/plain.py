"""Knowledge as a dict, which is also the form in which it travels and is fingerprinted."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any

from posetdist.errors import ReadError
from posetdist.graphs.graph import Graph
from posetdist.graphs.pdags.knowledge import Group, Knowledge, Names, Tier
from posetdist.graphs.text import Edge, clean_name

_NUMBER = re.compile(r"(?a)\d{1,9}")
_KEYS = (
    *("tiers", "forbidden_within", "only_next", "required", "forbidden", "whitelist", "blacklist"),
    *("required_patterns", "forbidden_patterns"),
)


def _is_list(value: object) -> bool:
    if isinstance(value, list):  # the usual case, and asking an abstract class is slow
        return True
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _listed(value: Any, key: str, what: str) -> list[Any]:
    if value is not None and not _is_list(value):
        raise ReadError(f'"{key}" takes a list of {what}, not {value!r:.40}')
    return [] if value is None else list(value)


def _name(value: Any, key: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise ReadError(f'"{key}" has {value!r:.40} where a vertex should be; give its name')
    return clean_name(value)


def _names(value: Any, key: str) -> Names:
    names = tuple(value) if _is_list(value) else (value,)
    if set(map(type, names)) == {str} and all(names) and "".join(names).isascii():
        return names  # none needs cleaning
    return tuple(_name(name, key) for name in names)


def _number(value: Any, key: str) -> int:
    if not _NUMBER.fullmatch(str(value)):
        raise ReadError(f'"{key}" has {value!r:.40} for a tier; number the tiers from 0')
    return int(value)


def _tiers(given: Mapping[Any, Any]) -> tuple[Tier, ...]:
    tiers = given.get("tiers")
    if not isinstance(tiers, Mapping):
        entries = _listed(tiers, "tiers", "lists of vertices")
        if len(entries) > 1 and not any(map(_is_list, entries)):
            raise ReadError('"tiers" takes a list for each tier, such as [["a", "b"], ["c"]]')
        tiers = dict(enumerate(entries))
    names = {_number(i, "tiers"): _names(tier, "tiers") for i, tier in tiers.items()}
    if len(names) < len(tiers):
        raise ReadError('"tiers" has one number twice; give each tier once')
    closed = _flagged(given, "forbidden_within", names)
    only_next = _flagged(given, "only_next", names)
    return tuple([Tier(i, names[i], i in closed, i in only_next) for i in names])


def _flagged(given: Mapping[Any, Any], key: str, numbers: Iterable[int]) -> set[int]:
    if key not in given:
        return set()
    flagged = {_number(i, key) for i in _listed(given[key], key, "tier numbers")}
    if absent := flagged.difference(numbers):
        raise ReadError(f'"{key}" names tier {min(absent)}, which is not there; lists count from 0')
    return flagged


def _from_and_to(table: Any, key: str) -> tuple[Any, Any]:
    columns = {str(column).strip().lower(): column for column in table}
    if len(list(table)) != 2 or columns.keys() != {"from", "to"}:
        raise ReadError(f'"{key}" must say which end is which; name just two, "from" and "to"')
    return table[columns["from"]], table[columns["to"]]


def _rows(value: Any, key: str) -> list[Any]:
    if hasattr(value, "columns") and list(value.columns) == [0, 1]:
        return list(zip(value[0], value[1], strict=True))
    if not (isinstance(value, Mapping) or hasattr(value, "columns")):
        return _listed(value, key, "pairs (tail, head)")
    if not hasattr(value, "keys"):
        value = {column: value[column] for column in value.columns}
    tails, heads = (_names(column, key) for column in _from_and_to(value, key))
    if len(tails) != len(heads):
        raise ReadError(f'the columns of "{key}" differ in length; give a tail for each head')
    return list(zip(tails, heads, strict=True))


def _pairs(given: Mapping[Any, Any], key: str) -> Iterator[tuple[Any, Any]]:
    for row in _rows(given.get(key), key):
        if isinstance(row, str) and ("->" in row or "<-" in row):
            graph = Graph.parse(row)
            if graph == Graph((), graph.directed):
                yield from sorted(graph.directed)
                continue
        if isinstance(row, Mapping):
            yield _from_and_to(row, key)
        elif _is_list(row) and not isinstance(row, set | frozenset) and len(ends := list(row)) == 2:
            yield ends[0], ends[1]
        else:
            raise ReadError(f'"{key}" has {row!r:.40}, which is no arc; give pairs (tail, head)')


def _groups(given: Mapping[Any, Any], key: str) -> list[Group]:
    groups = [Group(_names(u, key), _names(v, key)) for u, v in _pairs(given, key)]
    for tail, head in _pairs(given, f"{key}_patterns"):
        for pattern in (tail, head):
            try:
                re.compile(pattern + "")
            except (re.error, TypeError, OverflowError, RecursionError) as error:
                raise ReadError(f"{pattern!r:.40} is no pattern ({error}); correct it") from None
        groups.append(Group((tail,), (head,), regex=True))
    return groups


def _arcs(given: Mapping[Any, Any], key: str) -> set[Edge]:
    return {(_name(u, key), _name(v, key)) for u, v in _pairs(given, key)}


def read(given: Mapping[Any, Any]) -> Knowledge:
    if unknown := [key for key in given if key not in _KEYS]:
        raise ReadError(f"{unknown[0]!r:.40} is no kind of knowledge; use {', '.join(_KEYS)}")
    if given.keys() <= {"tiers", "forbidden_within", "only_next"}:
        return Knowledge(_tiers(given))
    # In bnlearn, an arc that is whitelisted both ways must be there in one of them.
    white, black = _arcs(given, "whitelist"), _arcs(given, "blacklist")
    either = {(u, v) for u, v in white if (v, u) in white and u != v}
    return Knowledge(
        _tiers(given),
        (*_groups(given, "required"), *(Group((u,), (v,)) for u, v in white - either)),
        (*_groups(given, "forbidden"), *(Group((u,), (v,)) for u, v in black)),
        tuple(sorted((u, v) for u, v in either if u < v)),
    )


def from_causal_learn(given: Any) -> Knowledge:
    """From a `BackgroundKnowledge`. A node that was put in two tiers is in the last, as there."""
    tiers: dict[int, list[str]] = {}
    for node, number in given.tier_value_map.items():
        tiers.setdefault(number, []).append(node.get_name())
    closed = tiers.keys() & getattr(given, "forbidden_within_tiers", ())
    found: dict[str, object] = {"tiers": tiers, "forbidden_within": closed}
    for key in ("required", "forbidden"):
        found[key] = [(u.get_name(), v.get_name()) for u, v in getattr(given, f"{key}_rules_specs")]
        found[f"{key}_patterns"] = getattr(given, f"{key}_pattern_rules_specs")
    return read(found)


def from_pgmpy(given: Any) -> Knowledge:
    """From an `ExpertKnowledge`, whose `search_space` forbids every arc that it does not list."""
    if given.search_space:
        raise ReadError(
            "pgmpy's search_space is not read; call limit_search_space(columns), which turns it "
            'into forbidden_edges, and give those in a dict, under "forbidden"'
        )
    tiers = [list(tier) for tier in given.temporal_order]
    # A learner adds the arcs that the tiers forbid, and they would hide that there are only tiers.
    tier = given.temporal_ordering
    forbidden = [
        (u, v) for u, v in given.forbidden_edges if not tier.get(u, -1) > tier.get(v, len(tiers))
    ]
    return read(
        {
            "tiers": list(filter(None, tiers)),
            "required": given.required_edges,
            "forbidden": forbidden,
        }
    )


def to_json(knowledge: Knowledge) -> str:
    """Text that `read` takes back, and that does not depend on the order of the statements."""
    tiers = sorted(knowledge.tiers)
    found: dict[str, object] = {
        "tiers": {tier.number: sorted(set(tier.names)) for tier in tiers},
        "forbidden_within": [tier.number for tier in tiers if tier.closed],
        "only_next": [tier.number for tier in tiers if tier.only_next],
        "whitelist": [*knowledge.adjacent, *((v, u) for u, v in knowledge.adjacent)],
    }
    for key, groups in (("required", knowledge.required), ("forbidden", knowledge.forbidden)):
        if not groups:
            continue
        found[key] = sorted([sorted(g.tails), sorted(g.heads)] for g in set(groups) if not g.regex)
        found[f"{key}_patterns"] = sorted(g.tails + g.heads for g in set(groups) if g.regex)
    return json.dumps({key: value for key, value in found.items() if value})
