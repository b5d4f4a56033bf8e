"""What a process acts on: the classes of a model, or the vertices of a network."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._core.arrays import Floats, Ints
from ...covers import CliqueCover, edge_data, vertex_values
from ...errors import InputError
from ...graphs import SimpleGraph
from ...models import MixingModel, classes_of


@dataclass(frozen=True, eq=False)
class Host:
    """Answers a process's questions, with one value for each class or vertex."""

    given: MixingModel | CliqueCover | SimpleGraph | None
    """None for a lone clique."""

    @property
    def subject(self) -> MixingModel | CliqueCover | SimpleGraph:
        if self.given is None:
            raise InputError(
                "this kind tells vertices or edges apart, which one clique alone cannot; give "
                "strength by clique size and site as a number, and leave out by"
            )
        return self.given

    def weights(self) -> Floats:
        """In proportion to the number of vertices in each class."""
        if self.given is None:
            return np.ones(1)
        if isinstance(self.subject, MixingModel):
            return classes_of(self.subject).shares
        return np.ones(self.subject.num_vertices)

    def degrees(self) -> Ints:
        """Overall degrees. Groups count a neighbour once for each group shared."""
        of = self.subject
        if isinstance(of, MixingModel):
            return classes_of(of).overall_degrees()
        if isinstance(of, SimpleGraph):
            return np.bincount(of.edges.ravel(), minlength=of.num_vertices)
        total = np.zeros(of.num_vertices, dtype=np.int64)
        for size in of.sizes:
            total += (size - 1) * self.cliques(size)
        return total

    def cliques(self, size: int) -> Ints:
        """The number of cliques of this size."""
        of = self.subject
        assert not isinstance(of, SimpleGraph)
        if size not in of.sizes:
            raise InputError(f"by is the clique size {size}, but the sizes here are {of.sizes}")
        if isinstance(of, MixingModel):
            return classes_of(of).k(size)
        return np.bincount(of.cliques[size].ravel(), minlength=of.num_vertices)

    def vertex_numbers(self, name: str, given: Any) -> Floats:
        """The numbers that an option gives the vertices."""
        assert not isinstance(self.subject, MixingModel)
        values = vertex_values(self.subject, given, name)
        if values.dtype.kind not in "biuf":
            raise InputError(f"{name} must give each vertex a number, not text")
        return values.astype(np.float64)

    def edge_strengths(self, name: str) -> Floats:
        """An edge property, in the order of the network's own edges."""
        of = self.subject
        assert not isinstance(of, MixingModel)
        data = edge_data(of)
        if name not in data:
            raise InputError(
                f"strength names the edge property {name!r}, but the network has "
                f"{', '.join(map(repr, data)) or 'none'}; read_graph(weights=...) or --weights "
                "keeps a file's weights as 'weight'"
            )
        values = np.asarray(data[name], dtype=np.float64)
        if (wrong := ~((values >= 0) & (values < np.inf))).any():
            raise InputError(
                f"strengths must be finite and at least 0, but the edge property {name!r} holds "
                f"{values[wrong][0]}"
            )
        return values
