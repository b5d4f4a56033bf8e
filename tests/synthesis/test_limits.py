"""A network that cannot be held is refused before any memory is asked for."""

import tracemalloc

import pytest

import hocmix_gt as hx

MODEL = hx.neutral_model({(5, 1): 0.5, (1, 3): 0.5}, sizes=(2, 3))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: hx.generate(MODEL, 10**9), "1,000,000,000 vertices.*fewer vertices"),
        (lambda: hx.generate(MODEL, 1e30), "vertices are supported"),
        (lambda: hx.configuration_model(MODEL, 10**9, independent=True), "fewer vertices"),
        (lambda: hx.configuration_model({1: 1}, 10**7, sizes=(1000,)), "smaller cliques"),
        (lambda: hx.configuration_model([9000] * 1000, sizes=(1000,), overlap=True), "edges"),
        (lambda: hx.configuration_model({1: 1}, 10**5, sizes=(50_000,)), "clique size"),
    ],
)
def test_too_large_a_network_is_refused(build, cause):
    tracemalloc.start()
    try:
        with pytest.raises(hx.HocmixError, match=cause):
            build()
        assert tracemalloc.get_traced_memory()[1] < 5e7
    finally:
        tracemalloc.stop()


def test_the_limit_is_the_memory_of_the_machine(monkeypatch):
    monkeypatch.setattr("os.sysconf", lambda name: 2**14)  # pages and their size: 268 MB
    with pytest.raises(hx.InfeasibleError, match="GB of memory"):
        hx.generate(MODEL, 10**7)
    with pytest.raises(hx.InfeasibleError, match="GB of memory"):
        hx.configuration_model({0: 0.999, 1: 0.001}, 10**8, sizes=(2,))
