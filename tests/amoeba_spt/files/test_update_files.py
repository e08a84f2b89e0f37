from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from amoeba_spt import Graph, InputError
from amoeba_spt.files import read_update

ROADS = Graph.from_edges("aabac", "bbcba", [1, 2, 3, 4, 5])
STREETS = Graph.from_edges("abb", "bca", [1, 2, 3], undirected=True)


@pytest.fixture
def update(save):
    def update(content, graph, **options):
        edges, lengths = read_update(save(content), graph, **options)
        return dict(zip(edges.tolist(), lengths.tolist(), strict=True))

    return update


@pytest.mark.parametrize(
    ("graph", "content", "expected"),
    [
        (ROADS, "c,a,inf\nb,c,0\n", {2: 0, 4: np.inf}),
        (ROADS, "a,b,9\n", {0: 9, 1: 9, 3: 9}),
        (ROADS, "a,b,9\nb,c,1\na,b,7\na,b,8\n", {0: 9, 1: 7, 2: 1, 3: 8}),
        (ROADS, "From;To;New length\nb;c;1,5\n", {2: 1.5}),
        (STREETS, "c,b,9\n", {1: 9, 4: 9}),
        (STREETS, "a,b,9\n", {0: 9, 2: 9, 3: 9, 5: 9}),
        (STREETS, "b,a,9\na,b,8\n", {0: 9, 2: 8, 3: 9, 5: 8}),
        (Graph.from_edges([0, 1], [1, 0], [1, 1]), "1 0 4\n", {1: 4}),
        (Graph.from_edges([0, 1], [1, 0], [1, 1]), "% sym\n1 0 4\n", {0: 4, 1: 4}),
        (Graph.from_edges(["1"], ["2"], [1]), "p sp 9 1\na 1 2 4\n", {0: 4}),
    ],
)
def test_what_a_row_sets(update, graph, content, expected):
    assert update(content, graph) == expected


@pytest.mark.parametrize(
    ("graph", "content", "message"),
    [
        (ROADS, "b,c,1\n\nc,b,1\nb,a,1\n", "line 3: there is no edge from 'c' to 'b'"),
        (ROADS, "b,c,1\nb,x,1\n", "line 2: there is no edge .* no node 'x'"),
        (ROADS, "a,b,1\na,b,2\n", "line 2: the 3 parallel edges from 'a' to 'b' are named 2 times"),
        (ROADS, "b,c,1\nb,c,2\nb,c,3\n", "line 2: the edge from 'b' to 'c' is named 3 times"),
        (STREETS, "b,c,1\nc,b,2\n", "line 2: the edge from 'c' to 'b' is named 2 times"),
        (ROADS, "tail,head\na,b\n", "an update needs lengths"),
        (ROADS, "b,c,-1\n", "line 1: the length '-1' is negative"),
        (ROADS, "b,c,1,2\n", "--update-option weight="),
        (Graph.from_edges([0], [7], [1]), "0,007,1\n", "no node '007'"),
    ],
)
def test_a_bad_row_refuses_the_file(update, graph, content, message):
    with pytest.raises(InputError, match=message):
        update(content, graph)


pairs = st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2)), min_size=1, max_size=6)


@given(pairs, st.booleans(), st.data())
def test_matching_agrees_with_a_plain_loop(tmp_path_factory, ends, undirected, data):
    graph = Graph.from_edges(*zip(*ends, strict=True), [0] * len(ends), undirected=undirected)
    named = data.draw(st.lists(st.sampled_from(ends), min_size=1, max_size=4))
    path = tmp_path_factory.getbasetemp() / "update.txt"
    path.write_text("".join(f"{t} {h} {row}\n" for row, (t, h) in enumerate(named)), "utf-8")
    key = frozenset if undirected else tuple
    n_parallel, n_named = Counter(map(key, ends)), Counter(map(key, named))
    if any(count not in (1, n_parallel[pair]) for pair, count in n_named.items()):
        with pytest.raises(InputError):
            read_update(path, graph)
        return
    expected, seen = {}, Counter()
    for edge, pair in enumerate(map(key, ends)):
        if rows := [row for row, other in enumerate(named) if key(other) == pair]:
            expected[edge] = rows[seen[pair] % len(rows)]
            seen[pair] += 1
            if undirected:
                expected[edge + len(ends)] = expected[edge]
    assert dict(zip(*read_update(path, graph), strict=True)) == expected
