"""The cells of plot.mixing hold the numbers that they claim."""

import numpy as np
import pytest

import hocmix_gt as hx

SEVEN = {(5, 1): 1 / 3, (3, 2): 1 / 3, (1, 3): 1 / 3}


def cells(figure):
    """The widths of the rows, and the ratio in each cell."""
    [mesh] = figure.axes[0].collections
    widths = np.diff(np.asarray(mesh.get_coordinates())[0, :, 0])
    return widths, np.asarray(mesh.get_array()).reshape(len(widths), -1)


def row_names(figure):
    return [text.get_text() for text in figure.axes[0].get_yticklabels()]


def test_a_design_has_its_closed_form():
    figure = hx.plot.mixing(hx.assortative_model(SEVEN, sizes=(2, 3), epsilon=0.25), 3)
    q, ratio = cells(figure)
    assert q == pytest.approx([3 / 6, 2 / 6, 1 / 6])
    assert ratio == pytest.approx(0.25 + 0.75 * np.diag(1 / q))
    assert row_names(figure) == ["7: (1, 2)", "7: (3, 1)", "7: (5, 0)"]


def test_merged_rows_match_a_count_of_the_edges():
    cover = hx.clique_cover(hx.read_graph("collection:lesmis"), max_size=3, rng=0)
    figure = hx.plot.mixing(hx.fit_model(cover), 3, bins=4)
    lowest = [int(name.partition("–")[0]) for name in row_names(figure)]
    assert len(lowest) == 4
    assert lowest == sorted(lowest)
    row = np.searchsorted(lowest, cover.joint_degrees @ [1, 2], side="right") - 1
    counts = np.zeros((4, 4))
    for triangle in cover.cliques[3]:
        for u in triangle:
            for v in triangle:
                counts[row[u], row[v]] += u != v
    e = counts / counts.sum()
    q, ratio = cells(figure)
    assert q == pytest.approx(e.sum(axis=0))
    assert ratio == pytest.approx(e / np.outer(q, q), abs=1e-9)
    assert figure.axes[0].get_title().startswith("lesmis, 3-cliques")


def test_ten_thousand_classes_give_a_few_rows_with_names_that_do_not_collide():
    p = {(a, b): 1e-4 for a in range(1, 101) for b in range(100)}
    figure = hx.plot.mixing(hx.neutral_model(p, sizes=(2, 3)), 2)
    q, ratio = cells(figure)
    assert len(q) == 24
    assert ratio == pytest.approx(np.ones((24, 24)))
    figure.draw_without_rendering()
    for names in figure.axes[0].get_xticklabels(), figure.axes[0].get_yticklabels():
        boxes = [text.get_window_extent() for text in names]
        assert all(box.count_overlaps(boxes) == 1 for box in boxes)


@pytest.mark.parametrize(
    ("size", "options", "cause"),
    [
        (4, {}, "no cliques of size 4"),
        (2, {"bins": 1}, "bins must be"),
        (2, {"bins": 10**6}, "at most 1,000"),
        (2, {"ax": "left"}, "ax must be"),
    ],
)
def test_refusals(size, options, cause):
    with pytest.raises(hx.InputError, match=cause):
        hx.plot.mixing(hx.neutral_model(SEVEN, sizes=(2, 3)), size, **options)
