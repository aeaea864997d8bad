"""PACE graphs and decompositions, CNF formulas, and compressed files."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest

import dm
from dm.cli import main

GRAPH = "c a path and a loop\np tw 3 3\n1 2\nc between\n2 3\n3 3\n"
TREE = "s td 2 2 3\nb 1 1 2\nb 2 2 3\n1 2\n"


def zipped(data):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("inner", data)
    return buffer.getvalue()


PACKERS = {"gz": gzip.compress, "xz": lzma.compress, "bz2": bz2.compress, "zip": zipped}


@pytest.fixture
def graph(tmp_path):
    (tmp_path / "g.gr").write_text(GRAPH)
    return tmp_path / "g.gr"


def test_weights_follow_their_seed(graph):
    edges = dm.read(graph).to_dict()["edges"]
    assert [list(edge["demands"]) for edge in edges] == [[1, 2], [2, 3], [3]]
    assert dm.read(graph, weight_seed=1) == dm.read(graph, weight_seed=1) != dm.read(graph)


def test_a_seed_for_a_file_with_its_own_weights_gets_a_warning(graph):
    dm.write(dm.read(graph), saved := graph.with_suffix(".json"))
    with pytest.warns(dm.InputWarning, match="g.json: the weight seed .* no effect on json"):
        assert dm.read(saved, weight_seed=1) == dm.read(graph)


@pytest.mark.parametrize("suffix", PACKERS)
def test_compressed_files(graph, suffix):
    path, data = graph.with_name(f"g.gr.{suffix}"), PACKERS[suffix](GRAPH.encode())
    path.write_bytes(data)
    assert dm.read(path) == dm.read(graph)
    path.write_bytes(data[:-9])
    with pytest.raises(dm.InputError, match="damaged or cut short"):
        dm.read(path)


def test_a_small_archive_that_expands_hugely_is_refused(graph):
    graph.write_bytes(gzip.compress(b" " * 10**6) * 10_000)
    with pytest.raises(dm.InputError, match="expands"):
        dm.read(graph)


def test_the_command_takes_a_decomposition(graph, capsys):
    graph.with_name("g.td").write_text(TREE)
    options = ["--method", "treewidth", "--decomposition", str(graph.with_name("g.td"))]
    assert main(["solve", str(graph), *options]) == 0
    assert "status     optimal" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("g.gr", "1 2\n", "line 1: expected the header 'p tw"),
        ("g.gr", "p tw 2 2\n1 2\n", "promises 2 edges, and the file has 1"),
        ("g.gr", "p tw 2 1\n0 1\n", "line 2: vertex 0 is not from 1 to 2"),
        ("g.gr", "p tw 2 1\n1 2 7\n", "expected 2 vertex"),
        ("g.gr", "p tw 1000000000 0\n", "too many"),
        ("f.cnf", "p cnf 2 1\n1 3 0\n", "literal 3"),
        ("f.cnf", "p cnf 2 1\n1 x 0\n", "'x' is not a literal"),
        ("f.cnf", "p cnf 2 2\n1 0\n2", "cut short"),
        ("f.cnf", "p cnf 2 2\n1 0\n", "promises 2 clauses"),
        ("t.td", TREE.replace("2 3\nb", "2 4\nb"), "for 4 vertices"),
        ("t.td", TREE.replace("b 2", "b 1"), "given twice"),
        ("t.td", TREE.replace("b 2 2 3", "b 2 3"), "no bag holds all the endpoints of edge 2"),
    ],
)
def test_bad_files(graph, name, text, complaint):
    instance, path = dm.read(graph), graph.with_name(name)
    path.write_text(text)
    with pytest.raises(dm.InputError, match=f"{name}: .*{complaint}"):
        dm.read_decomposition(path, instance) if name == "t.td" else dm.read(path)
