"""The short cut for text as posetdist writes it."""

from random import Random

from posetdist.graphs.text import parse


def test_written_lines_parse_as_they_do_token_by_token():
    rng, names = Random(0), ["a", "ab", "o", "xo", "1", "x_1", "é", "a.b"]
    for _ in range(2000):
        lines = [
            rng.choice([" -> ", " -- ", " <-> ", " <- "]).join(rng.choices(names, k=size))
            for size in rng.choices([0, 1, 2, 3], [1, 3, 12, 1], k=rng.randint(1, 3))
        ]
        text = "\n".join(lines) + rng.choice(["", "\n"])
        loops, expected = {}, {}
        assert (parse(text, loops), loops) == (parse(text + "#", expected), expected), text
