"""What a lesson needs beside the mathematics: figures, sliders, questions and exercises.

Lessons import it as `from course_lib import notebook as nb`.
"""

from course_lib.diagrams.colours import colour
from course_lib.notebook.exercise.checker import exercises, practice
from course_lib.notebook.exercise.comparisons import (
    Cases,
    Distribution,
    Mistake,
    Value,
    leaves_alone,
    table_cdf,
)
from course_lib.notebook.exercise.definition import Exercise, Question
from course_lib.notebook.exercise.same_model import SameModel
from course_lib.notebook.figures.dynamics import plot_flows, plot_scenarios
from course_lib.notebook.figures.fits import plot_band, plot_pairs, plot_regions, plot_trace
from course_lib.notebook.figures.frames import axes, panels, show, source
from course_lib.notebook.figures.plots import (
    plot_compartments,
    plot_data,
    plot_exact,
    plot_frequencies,
    plot_histogram,
    plot_runs,
)
from course_lib.notebook.figures.style import use_style
from course_lib.notebook.widgets.player import play
from course_lib.notebook.widgets.questions import ask, predict
from course_lib.notebook.widgets.sliders import choice, explore, slider
from course_lib.notebook.widgets.uploads import last_upload, new_folder, upload_button

__all__ = [
    "Cases",
    "Distribution",
    "Exercise",
    "Mistake",
    "Question",
    "SameModel",
    "Value",
    "ask",
    "axes",
    "choice",
    "colour",
    "exercises",
    "explore",
    "last_upload",
    "leaves_alone",
    "new_folder",
    "panels",
    "play",
    "plot_band",
    "plot_compartments",
    "plot_data",
    "plot_exact",
    "plot_flows",
    "plot_frequencies",
    "plot_histogram",
    "plot_pairs",
    "plot_regions",
    "plot_runs",
    "plot_scenarios",
    "plot_trace",
    "practice",
    "predict",
    "show",
    "slider",
    "source",
    "table_cdf",
    "upload_button",
    "use_style",
]
