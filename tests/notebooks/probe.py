"""The tests that run inside a lesson's kernel: of its figures, its widgets and its checks."""

from copy import copy
from dataclasses import replace

import ipywidgets
from matplotlib.figure import Figure

from course_lib import notebook as nb
from course_lib.model.kernels import compilations
from course_lib.notebook.widget import Explorer

shown = []


def watch():
    """Inspect each figure as it is shown, and remember each widget that is."""
    save, display = Figure.savefig, Explorer._repr_mimebundle_

    def savefig(figure, *args, **kwargs):
        inspect_figure(figure)
        return save(figure, *args, **kwargs)

    def mimebundle(widget, **kwargs):
        shown.append(widget)
        return display(widget, **kwargs)

    Figure.savefig, Explorer._repr_mimebundle_ = savefig, mimebundle


def inspect_figure(figure):
    """Every axis with ticks has a label, and there is a legend or a colour bar."""
    bars = [ax for ax in figure.axes if ax.get_label() == "<colorbar>"]
    plots = [ax for ax in figure.axes if ax.axison and ax not in bars]
    for ax in plots:
        for name, axis, shared, common in [
            ("x", ax.xaxis, ax.get_shared_x_axes(), figure.get_supxlabel()),
            ("y", ax.yaxis, ax.get_shared_y_axes(), figure.get_supylabel()),
        ]:
            labels = [getattr(other, f"get_{name}label")() for other in shared.get_siblings(ax)]
            bare = not axis.get_visible() or len(axis.get_majorticklocs()) == 0
            assert bare or common or any(labels), f"A panel has no {name} label."
    legends = figure.legends or bars or [ax for ax in plots if ax.get_legend()]
    assert legends or not plots, "The figure has no legend. Give what it plots a label."


def ends(control):
    """Both ends of a slider, and every option of a menu."""
    if isinstance(control, ipywidgets.Dropdown):
        return [("index", k) for k in range(len(control.options))]
    if hasattr(control, "options"):
        return [("index", 0), ("index", len(control.options) - 1)]
    if hasattr(control, "min"):
        return [("value", control.min), ("value", control.max)]
    return [("value", not control.value)]


def move_every_widget():
    """After Run All, move each control to its ends, with the others where they started."""
    assert shown, "No widget was shown. nb.explore(...) must be the last line of its cell."
    for widget in shown:
        compiled, first = compilations(), bytes(widget.picture.value)
        assert widget.render() == first, (
            f"{widget.draw.__name__} no longer draws its first picture. Seed its random numbers, "
            "and check that no later cell changes a name that it uses."
        )
        inspect_figure(widget.canvas.figure)
        pictures = {first}
        for name, control in widget.controls.items():
            start = control.value
            for trait, end in ends(control):
                setattr(control, trait, end)
                where = f"{widget.draw.__name__} with {name} = {control.value!r}"
                if widget.error:
                    raise AssertionError(f"{where} fails.") from widget.error
                assert compilations() == compiled, f"{where} compiles a kernel."
                inspect_figure(widget.canvas.figure)
                pictures.add(bytes(widget.picture.value))
            widget.move(**{name: start})
        assert len(pictures) > 1, f"No control changes the picture of {widget.draw.__name__}."


def try_every_check(lesson):
    """Right answers pass, and each known wrong answer is told its own mistake."""
    problems = []
    for item in nb.exercises(lesson):
        if not isinstance(item, nb.Exercise):
            continue
        for kind in ("solution", "alternative"):
            verdict = item.judge(item.namespace(getattr(item, kind)))
            if verdict.status != "correct":
                problems.append(f"{item.id}: the {kind} gets {verdict}")
        told = []
        for message, answer in item.wrong.items():
            verdict = item.run_checks(item.namespace(answer))
            told.append(verdict.message)
            if verdict.status != "wrong" or message not in verdict.message:
                problems.append(f"{item.id}: the answer for {message!r} gets {verdict}")
        if len(set(told)) < len(told):
            problems.append(f"{item.id}: two wrong answers get the same message")
        if item.faulty and item.run_checks(item.namespace(item.faulty)).status != "wrong":
            problems.append(f"{item.id}: the check does not see the fault")
        problems += [f"{item.id}: {message!r} is caught by luck" for message in near_misses(item)]
    assert not problems, "\n".join(problems)


def near_misses(item):
    """Return the known mistakes that a `Distribution` might pass on other random numbers.

    A gap has a standard error of at most 0.19 of the limit, so 1.6 limits leaves three to spare.
    """
    checks = [copy(c) for c in (item.check if isinstance(item.check, list) else [item.check])]
    distributions = [check for check in checks if isinstance(check, nb.Distribution)]
    if not distributions:
        return []
    for check in distributions:
        check.limit *= 1.6
    lenient = replace(item, check=checks, wrong={})
    return [
        message
        for message, answer in item.wrong.items()
        if lenient.run_checks(item.namespace(answer)).status != "wrong"
    ]
