import ast
import io
import random
import re
import warnings
import zipfile

import pytest

import hocmix_gt as hx
from hocmix_gt.covers import vertex_data
from hocmix_gt.reading import read_simple


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a file of the given name, and return its path."""

    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(scope="session")
def zipped():
    """A zip archive of some members, by name."""

    def zipped(members):
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        return buffer.getvalue()

    return zipped


class Read:
    """A network by its names, with the warnings that reading it gave."""

    def __init__(self, source, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", hx.InputWarning)
            self.graph = read_simple(source, **options)
        self.notes = [str(w.message) for w in caught if w.category is hx.InputWarning]
        self.names = self.graph.vertex_data["name"].tolist()
        self.edges = {frozenset((self.names[u], self.names[v])) for u, v in self.graph.edges}
        self.counts = (self.graph.num_vertices, len(self.graph.edges))

    def __str__(self):
        return " ".join(sorted("-".join(sorted(edge)) for edge in self.edges))


@pytest.fixture(scope="session")
def read():
    return Read


@pytest.fixture(scope="session")
def mutations():
    """Seeded copies of some bytes, each damaged in up to three places."""
    inserts = [*(bytes([c]) for c in b'\0\xff\n\t ",;#%*[]<>&-.09a'), b"9" * 25, b"nan", b"1e999"]

    def mutations(data, count):
        rng = random.Random(data)
        for _ in range(count):
            copy = bytearray(data)
            for _ in range(rng.randint(1, 3)):
                at, size = rng.randrange(len(copy) + 1), rng.choice([0, 1, 1, 1, 4, 20, len(copy)])
                start = rng.randrange(len(data))
                choices = [b"", rng.randbytes(1), rng.choice(inserts), data[start : start + 20]]
                copy[at : at + size] = rng.choice(choices)
            yield bytes(copy)

    return mutations


@pytest.fixture(scope="session")
def advised():
    """The options that a message proposes first, before any "or"."""

    def advised(message):
        proposal = re.split(r",? or ", str(message).rpartition("give ")[2])[0]
        found = re.findall(r"(\w+)=('[^']*'|[^=]*?) \(--", proposal)
        return {name: ast.literal_eval(value) for name, value in found}

    return advised


@pytest.fixture(scope="session")
def groups_of():
    """The groups that a source holds, as in "a b | b c d", and the number of vertices."""

    def groups_of(source, **options):
        with warnings.catch_warnings(action="ignore", category=hx.InputWarning):
            cover = hx.read_groups(source, **options)
        names = vertex_data(cover)["name"]
        rows = [row for block in cover.cliques.values() for row in names[block].tolist()]
        return " | ".join(sorted(" ".join(sorted(row)) for row in rows)), cover.num_vertices

    return groups_of
