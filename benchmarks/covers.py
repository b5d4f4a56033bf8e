"""Clique covers against their peers. Each function returns median seconds, peer first."""

import networkx as nx
from timing import medians

import hocmix_gt as hx
from hocmix_gt.graphs.backend import graph_tool


def mpcc_against_gcmpy(g):
    import gcmpy

    graph = nx.Graph(g.get_edges().tolist())
    return medians(lambda: gcmpy.MPCC(graph), lambda: hx.clique_cover(g, rng=0), warm=False)


def mpcc_against_clustering(g):
    clustering = graph_tool("clustering").global_clustering
    return medians(lambda: clustering(g), lambda: hx.clique_cover(g, rng=0), repeats=7)


def eecc_against_gcmpy(g):
    import gcmpy

    edges = list(map(tuple, g.get_edges().tolist()))

    def peer():
        method = gcmpy.EECC()
        method.add_edges_from(edges)
        method.set_max_clique_size(4)
        return method.get_EECC()

    return medians(peer, lambda: hx.clique_cover(g, method="eecc", max_size=4, rng=0), warm=False)
