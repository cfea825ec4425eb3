import numpy as np
import pytest
from scipy import stats

import course_lib as cl
from course_lib import notebook as nb

DRAWS = cl.Draws(np.random.default_rng(1).normal(size=(2, 50, 3)), names=["a", "b", "c"])


def test_trace_draws_every_chain():
    figure = nb.plot_trace(DRAWS, names=["c", "a"])
    assert [ax.get_ylabel() for ax in figure.axes[::2]] == ["c", "a"]
    assert np.array_equal([line.get_ydata() for line in figure.axes[0].lines], DRAWS["c"])


def test_pairs_mark_divergences():
    draws = DRAWS.derive()
    draws.divergent = DRAWS["a"] > 1
    figure = nb.plot_pairs(draws)
    assert len(figure.axes) == 6
    assert np.array_equal(figure.axes[1].lines[1].get_ydata(), DRAWS["b"][draws.divergent])


def test_band_holds_the_quantiles():
    ax = nb.axes("day", "cases")
    nb.plot_band(ax, [1, 2], np.arange(101)[:, None] * [1, 2], levels=[0.9])
    assert ax.lines[0].get_ydata().tolist() == [50, 100]
    assert np.unique(ax.collections[0].get_paths()[0].vertices[:, 1].round(6)).tolist() == [
        5,
        10,
        95,
        190,
    ]


def test_bad_input_is_refused():
    with pytest.raises(ValueError, match="cl.Draws"):
        nb.plot_trace(np.zeros(5))
    with pytest.raises(ValueError, match="shape"):
        nb.plot_band(nb.axes("day", "cases"), [1, 2, 3], np.zeros((3, 2)))
    with pytest.raises(ValueError, match="a row for each x"):
        nb.plot_regions(nb.axes("a", "b"), [1, 2, 3], [1, 2], np.ones((2, 3)))
    with pytest.raises(ValueError, match="logarithm"):
        nb.plot_regions(nb.axes("a", "b"), [1, 2], [1, 2], -np.ones((2, 2)))


def test_units_go_on_the_axes():
    figure = nb.plot_trace(DRAWS, units={"a": "per day"})
    assert [ax.get_ylabel() for ax in figure.axes[::2]] == ["a (per day)", "b", "c"]
    assert nb.plot_pairs(DRAWS, units={"c": "days"}).axes[-1].get_xlabel() == "c (days)"


def test_regions_hold_their_share_of_a_density_that_is_no_bell():
    # Under exp(-x - y), the smallest regions are triangles, and x + y has a gamma distribution.
    x, y = np.geomspace(1e-3, 15, 400), np.linspace(0, 15, 900)
    ax = nb.axes("x", "y")
    nb.plot_regions(ax, x, y, 7 * np.exp(-x[:, None] - y))
    for path, share in zip(ax.collections[0].get_paths(), [0.95, 0.5], strict=True):
        assert stats.gamma(2).cdf(path.vertices.sum(axis=1)) == pytest.approx(share, abs=0.005)
