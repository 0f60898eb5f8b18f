import io
import sys
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
from commands import launch
from matplotlib.figure import Figure
from plans import hostile, one_each, triangle

import ringfast
from ringfast.report.pictures.links import lit_shares
from ringfast.report.pictures.scene import Scene


def marked(axes, marker):
    (line,) = (line for line in axes.lines if line.get_marker() == marker)
    return {tuple(point) for point in line.get_xydata().round(6).tolist()}


def test_the_chart_has_a_bar_for_each_segment_and_marks_adms_and_splits():
    (axes,) = triangle().plot("links").axes
    bars = {(left, right, row) for (left, row), (right, _) in axes.collections[0].get_segments()}
    assert bars == {(0, 2, 0), (2, 3, 0), (0, 1, 1), (1, 3, 1)}
    assert marked(axes, "o") == {(0, 0), (2, 0), (3, 0), (0, 1), (1, 1), (3, 1)}
    assert marked(axes, "D") == {(0, 0), (3, 0), (0, 1), (3, 1)}


def test_the_chart_marks_node_0_only_at_the_edge_that_a_bar_reaches():
    (axes,) = one_each(4, [(0, 1), (2, 0)]).plot("links").axes
    assert marked(axes, "o") == {(0, 0), (1, 0), (2, 1), (4, 1)}


def test_the_ring_runs_clockwise_from_the_top():
    (axes,) = one_each(4, [(0, 1)]).plot("ring").axes
    (arc,) = axes.collections[-1].get_segments()
    radius = arc[0, 1]
    assert np.allclose(arc[[0, -1]], [(0, radius), (radius, 0)])
    assert np.allclose(np.hypot(*arc.T), radius)
    assert (arc > -1e-9).all()
    assert len(marked(axes, "o")) == 2


def test_a_sample_of_wavelengths_marks_splits_whose_other_half_is_not_in_it():
    adms, splits, _ = Scene(triangle()).marks(np.array([1]))
    assert (adms.tolist(), splits.tolist()) == ([[0, 1], [1, 1]], [[0, 1]])


@pytest.mark.parametrize(("band", "columns"), [(1, 20), (7, 20), (7, 6)])
def test_the_heat_map_shows_the_share_of_each_band_that_is_lit(band, columns):
    plan = ringfast.solve(ringfast.generate("uniform", 20, 100), method="paper")
    lit = np.zeros((plan.wavelengths, 20))
    for _, origin, termination, wavelength in plan.segments.tolist():
        lit[wavelength, (origin + np.arange((termination - origin) % 20)) % 20] = 1
    sampled = lit[:, np.arange(columns) * 20 // columns]
    expected = [sampled[first : first + band].mean(axis=0) for first in range(0, plan.wavelengths, band)]
    assert np.allclose(lit_shares(Scene(plan), band, columns), expected)


def test_thousands_of_wavelengths_make_a_small_file_that_says_what_it_leaves_out(tmp_path):
    plan = ringfast.solve(ringfast.generate("uniform", 3000, 50_000), method="paper")
    plan.export(tmp_path / "plan.svg")
    text = (tmp_path / "plan.svg").read_text("utf-8")
    assert len(text) < 2_000_000
    assert f"An even sample of 32 of the {plan.wavelengths} wavelengths" in text
    assert "dots for 1 wavelength in" in text


def test_names_are_drawn_as_they_are_spelt(tmp_path):
    hostile().export(tmp_path / "plan.svg")
    hostile().export(tmp_path / "plan.png")
    root = ElementTree.parse(tmp_path / "plan.svg").getroot()
    assert {"=1+1", "$x^$", "[bold]&amp;", "<script>ale...ipt>"} <= set(root.itertext())
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")


def test_drawing_is_repeatable_and_leaves_matplotlib_as_it_was(tmp_path):
    keys = [key for key in mpl.rcParams if key != "backend"]
    before = [mpl.rcParams[key] for key in keys]
    for name in ("a.svg", "b.svg"):
        triangle().export(tmp_path / name)
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
    assert [mpl.rcParams[key] for key in keys] == before


SETTINGS = {
    "text.usetex": True,
    "text.color": "white",
    "font.size": 400,
    "figure.dpi": 1,
    "axes.facecolor": "black",
    "axes.formatter.use_mathtext": True,
    "savefig.bbox": "tight",
    "savefig.transparent": True,
    "svg.image_inline": False,
}


@pytest.mark.parametrize("suffix", ["svg", "png", "html"])
def test_the_user_s_settings_change_no_file(tmp_path, suffix):
    plan, path = one_each(3, [(0, 1)] * 130), tmp_path / f"plan.{suffix}"
    plan.export(path)
    plain = path.read_bytes()
    with mpl.rc_context(SETTINGS):
        plan.export(path)
        assert mpl.rcParams["text.usetex"]
    assert path.read_bytes() == plain


def test_a_file_is_in_the_user_s_font(tmp_path):
    with mpl.rc_context({"font.family": "DejaVu Serif"}):
        triangle().export(tmp_path / "plan.svg")
    assert "DejaVu Serif" in (tmp_path / "plan.svg").read_text("utf-8")


@pytest.mark.parametrize("wavelengths", [3, 130])
def test_a_figure_needs_no_latex(monkeypatch, wavelengths):
    monkeypatch.setattr("matplotlib.texmanager.TexManager.get_text_width_height_descent", pytest.fail)
    plan = one_each(3, [(0, 1)] * wavelengths)
    with mpl.rc_context({"text.usetex": True, "svg.fonttype": "none"}):
        for figure in (plan.plot(), plan.plot("links", Figure().add_subplot())):
            figure.savefig(drawing := io.StringIO(), format="svg")
            assert f"{wavelengths} wavelengths by link</text>" in drawing.getvalue()
            assert "\\%" not in drawing.getvalue()


def test_settings_that_matplotlib_refuses_are_bad_input(tmp_path):
    done = launch("report", "plan.json", "-o", "plan.svg", cwd=tmp_path, env={"MPLBACKEND": "none such"})
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "'none such' is not a valid" in done.stderr


def test_plot_gives_both_pictures_or_draws_one_on_given_axes():
    both = triangle().plot()
    assert len(both.axes) == 2
    assert both._repr_png_().startswith(b"\x89PNG")
    figure = Figure()
    assert triangle().plot("ring", figure.add_subplot()) is figure
    with pytest.raises(ringfast.InputError, match="one picture"):
        triangle().plot(ax=figure.axes[0])
    with pytest.raises(ringfast.InputError, match="unknown picture"):
        triangle().plot("pie")


def test_without_matplotlib_plot_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ringfast.InputError, match=r"needs matplotlib.*\[plot\]"):
        triangle().plot()
