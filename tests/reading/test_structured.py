"""GML, GraphML, GEXF, .gt and graph-tool's collection."""

import io
import struct

import numpy as np
import pytest

import hocmix_gt as hx
from hocmix_gt.graphs import backend
from hocmix_gt.reading import native_graph, read_bytes
from hocmix_gt.reading._formats import gt
from hocmix_gt.reading._options import Options


def load_native(path):
    return native_graph(read_bytes(path), Options())


VALUES = {
    "bool": True,
    "int16_t": -3,
    "int32_t": 70_000,
    "int64_t": 2**60 + 1,
    "double": 0.1,
    "long double": 0.5,
    "string": " é <&>, x ",
}


def saved(g, fmt):
    buffer = io.BytesIO()
    g.save(buffer, fmt=fmt)
    return buffer.getvalue()


@pytest.fixture(scope="module")
def rich():
    """A directed multigraph with a map of every type on its vertices, its edges and itself."""
    g = backend.graph_tool().Graph()
    g.add_vertex(4)
    g.add_edge_list([(0, 1), (0, 1), (1, 1), (2, 0)])
    kinds = VALUES | {f"vector<{kind}>": [value] * 2 for kind, value in VALUES.items()}
    for kind, value in kinds.items():
        for letter, item in (("v", g.vertex(1)), ("e", g.edge(2, 0)), ("g", g)):
            g.properties[letter, kind] = g.new_property(letter, kind)
            g.properties[letter, kind][item] = value
    return g


def contents(g):
    items = {"v": list(g.vertices()), "e": list(g.edges()), "g": [g]}
    return {
        (letter, name): (
            values.value_type().replace("long double", "double"),
            [list(values[x]) if "vector" in name else values[x] for x in items[letter]],
        )
        for (letter, name), values in g.properties.items()
    }


@pytest.mark.parametrize("fmt", ["gt", "graphml"])
def test_native_load_keeps_everything(write, rich, fmt):
    g = load_native(write("a", saved(rich, fmt)))
    assert g.is_directed()
    assert g.get_edges().tolist() == rich.get_edges().tolist()
    unwritable = "vector<string>" if fmt == "graphml" else None
    assert contents(g) == {key: v for key, v in contents(rich).items() if key[1] != unwritable}


@pytest.mark.parametrize("fmt", ["gt", "graphml"])
def test_reading_keeps_plain_vertex_maps(write, read, rich, fmt):
    found = read(write("a", saved(rich, fmt)))
    assert found.graph.edges.tolist() == [[0, 1], [0, 2]]
    columns = dict(found.graph.vertex_data)
    del columns["name"]
    assert {kind: values[1] for kind, values in columns.items()} == VALUES
    (note,) = found.notes
    assert "ignored direction, dropped 1 loop, merged 1 repeated arc" in note


@pytest.mark.parametrize("n", [1, 255, 256, 257, 65_535, 65_536, 65_537])
def test_gt_index_widths(write, n):
    g = backend.new_graph(n, np.array([[0, n - 1]]))
    assert load_native(write("a.gt", saved(g, "gt"))).get_edges().tolist() == [[0, n - 1]]


def test_saved_view(write, read):
    g = backend.new_graph(4, np.array([[0, 1], [1, 2], [2, 3]]), {"name": np.array(list("abcd"))})
    view = backend.graph_tool().GraphView(g, vfilt=np.array([False, True, True, True]))
    assert str(read(write("a.gt", saved(view, "gt")))) == "b-c c-d"


class Tripwire:
    def __reduce__(self):
        return pytest.fail, ("a file was unpickled",)


@pytest.mark.parametrize("fmt", ["gt", "graphml", "gml"])
def test_objects_are_never_unpickled(write, read, fmt):
    g = backend.new_graph(2, np.array([[0, 1]]))
    g.vp.thing = g.new_vp("object", vals=[Tripwire(), Tripwire()])
    g.gp.thing = g.new_gp("object", val=Tripwire())
    path = write("a", saved(g, fmt))
    assert read(path).counts == (2, 1)
    if fmt != "gml":
        with pytest.warns(hx.InputWarning, match="never unpickled"):
            assert not load_native(path).properties


@pytest.mark.filterwarnings("ignore::hocmix_gt.errors.InputWarning")
@pytest.mark.parametrize("fmt", ["gt", "graphml"])
def test_mutated_native_files(write, mutations, rich, fmt):
    g = rich.copy()
    for key in [key for key in g.properties if "long double" in key[1]]:
        del g.properties[key]  # Its padding differs from run to run, and the bytes are the seed.
    data, refused = saved(g, fmt), 0
    flips = [data[:i] + bytes([data[i] ^ 0x81]) + data[i + 1 :] for i in range(0, 1600, 11)]
    for content in [*mutations(data, 150), *flips]:
        for function in (load_native, hx.read_graph):
            try:
                g = function(write("a." + fmt, content))
            except hx.HocmixError:
                refused += 1
            else:
                # A file whose first bytes are damaged is no native file at all.
                assert g is None or g.get_edges().max(initial=0) < g.num_vertices()
    assert refused


@pytest.mark.parametrize(("width", "own"), [(8, 16), (16, 8), (12, 16)])
def test_long_doubles_of_another_machine(write, monkeypatch, width, own):
    monkeypatch.setattr(gt, "_OWN_WIDTH", own)
    x86 = [(3 << 62, 16383), (1 << 63, 2**15 + 16381)]
    values = b"".join(struct.pack("<QH", *each).ljust(width, b"?") for each in x86)
    values = struct.pack("<2d", 1.5, -0.25) if width == 8 else values
    plain = saved(backend.new_graph(2, np.array([[0, 1]])), "gt")
    data = plain[:-8] + struct.pack("<QBQcB", 1, 1, 1, b"x", 5) + values
    assert hx.read_graph(write("a.gt", data)).vp.x.a.tolist() == [1.5, -0.25]


def test_every_truncation_of_a_gt_file_is_refused(write, rich):
    data = saved(rich, "gt")
    for size in range(0, len(data), 7):
        with pytest.raises(hx.InputError):
            hx.read_graph(write("a.gt", data[:size]))


def graphml(body, keys=""):
    return f"<graphml>{keys}<graph>{body}</graph></graphml>"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (graphml('<node id="a"/><edge source="a" target="b"/>'), "'b', which is no node"),
        (graphml('<node id="a"/><node id="a"/>'), "two nodes"),
        (graphml("<hyperedge/>"), "hyperedges"),
        (graphml("</graph><graph>"), "more than one graph"),
        (graphml(""), "no network"),
        (graphml('<node id="a"/>')[:-12], "cut short"),
        ('<?xml version="1.0"?><svg/>', "neither GraphML nor GEXF"),
        ("graph [ node [ id 1 ]\n node [ id 2 ]", r"cut short \(line 2"),
        ("graph [ node [ id 1 ] edge [ source 1 ] ]", "lacks"),
        ("graph [ node [ id 1 node [ id 2 ] ] ]", "bracket"),
        ("graph [ node [ id 1 ] ] graph [ ]", "more than one graph"),
    ],
)
def test_refused(write, content, message):
    with pytest.raises(hx.InputError, match=message):
        hx.read_graph(write("a", content))


def test_names_that_repeat_give_way_to_ids(write, read):
    found = read(write("a", 'graph [ node [ id 5 name "x" age 3 ] node [ id 2 name "x" ] ]'))
    assert found.names == ["5", "2"]
    assert found.graph.vertex_data["original_name"].tolist() == ["x", "x"]
    np.testing.assert_array_equal(found.graph.vertex_data["age"], [3, np.nan])


def test_gml_text(write, read):
    content = '# [\ngraph [ node [ id 1 label "a ] &quot;#&#233;?x&copy=1" ] ]'
    assert read(write("a", content)).names == ['a ] "#é?x&copy=1']


def test_yed_labels(write, read):
    node = (
        '<node id="n"><data key="d"><y:Shape><y:NodeLabel>Ann</y:NodeLabel></y:Shape></data></node>'
    )
    found = read(write("a", graphml(node, '<key id="d" for="node" yfiles.type="nodegraphics"/>')))
    assert (found.names, found.graph.vertex_data["id"].tolist()) == (["Ann"], ["n"])


def test_collection_is_independent_of_the_cache(monkeypatch):
    collection = backend.graph_tool("collection")
    monkeypatch.setitem(collection.data, "karate", backend.graph_tool().Graph())
    hx.read_graph("collection:karate").clear()
    g = hx.read_graph("collection:karate")
    assert (g.num_vertices(), g.num_edges(), g.vp.name[33]) == (34, 78, "33")
    assert g.gp.input == "collection:karate"


def test_unknown_collection_name_lists_the_known():
    with pytest.raises(hx.InputError, match=r"no 'karat'.*karate, lesmis"):
        hx.read_graph("collection:karat")


@pytest.mark.parametrize("ending", ["gexf", "graphml", "gml"])
def test_the_attribute_that_gave_the_weights_and_the_others_are_named(ending):
    import networkx as nx

    g = nx.Graph([("a", "b", {"count": 2, "duration": 40})])
    getattr(nx, f"write_{ending}")(g, f"contacts.{ending}")
    read = hx.read_graph(f"contacts.{ending}", weights=True)
    assert "'count'" in read.gp.input_columns and "'duration'" in read.gp.input_unused
    assert "count" not in read.gp.input_unused and read.ep.weight.a.tolist() == [2]
