"""A cover method for hocmix_gt. pyproject.toml offers it to the command line as ``greedy``."""


def greedy(g, max_size, rng):
    """Take the edges in random order, and grow each uncovered one into a clique of such edges."""
    free = [set(g.get_all_neighbors(v).tolist()) for v in range(g.num_vertices())]
    cliques = []
    for u, v in rng.permutation(g.get_edges()).tolist():
        if v not in free[u]:
            continue
        clique, common = [u, v], free[u] & free[v]
        while common and len(clique) != max_size:
            clique.append(int(rng.choice(sorted(common))))
            common &= free[clique[-1]]
        for member in clique:
            free[member].difference_update(clique)
        cliques.append(clique)
    return cliques
