"""Rows of 0.1.0 are kept for plain input, so plain input must go on meaning what it says."""

import random

import pytest

import posetdist
from posetdist.service.batch.editions import is_plain_text


@pytest.mark.parametrize(
    "text",
    ["X1o->X2", "a -> b, 0.5", "a → b", "a,b\nb,c", "a->b;c\n0;1\n1;0", "a\n0", "dag { a -> b }"],
)
def test_other_notations_are_not_plain(text):
    assert not is_plain_text(text)


def test_plain_text_is_read_by_the_native_grammar():
    rng, plain = random.Random(0), 0
    words = ["a", "b", "from", "to", "0", "1", "2.5", "xo", "o", '"p q"', "graph", "edge", "a-b"]
    joints = ["->", " -> ", " -- ", "<-", " <-> ", "\n", "\n", ";", ", ", " ", "\t", " #c\n"]
    for _ in range(3000):
        pieces = [rng.choice(kind) for _ in range(rng.randint(1, 6)) for kind in (joints, words)]
        text = "".join(pieces[1:]) + "\n"
        if not is_plain_text(text):
            continue
        try:
            expected = posetdist.Graph.parse(text)
        except posetdist.ReadError:
            continue
        assert posetdist.read(text) == expected, text
        plain += 1
    assert plain > 300
