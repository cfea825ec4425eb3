"""Lesson 12 works on other files when only its settings change."""

import re

import pandas as pd
import pytest

import course_lib as cl
from course_lib import notebook as nb
from course_lib.classroom.notebooks import student_notebook

SERIES = {
    "jcyl_castilla_y_leon.csv": "READ = dict(column='casos_confirmados', cumulative=True,"
    " where={'provincia': 'Valladolid'}); POPULATION = 520_000",
    "ebola_cmrivers_country_timeseries.csv": "READ = dict(column='Cases_Guinea', cumulative=True)",
    "weekly.csv": "",
}
WEEKLY = [5, 9, 22, 41, 90, None, 260, 310, 250, 170, -4, 70, 41, 30, 14, 9]


def run(settings):
    """Run the lesson with short chains and these settings, and return its variables."""
    names = {}
    for cell in student_notebook("12_your_own_outbreak").cells:
        if cell.id == "exercises":
            break
        if cell.cell_type == "code":
            exec(re.sub(r"draws=[\d_]+, warmup=\d+", "draws=500", cell.source), names)
            if cell.source.startswith("FILE ="):
                exec(settings, names)
    return names


def test_what_the_prose_says_of_the_bundled_series(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = run("")
    for name, said in {"R1": 2.2, "R2": 0.8}.items():  # given to one decimal
        x = names["draws"][name]
        assert abs(x.mean() - said) < 0.05 + 4 * cl.monte_carlo_error(x)
    assert names["inside"] > 0.85 and names["runs"] > 0.25
    assert names["scores"].loc["interval score"].idxmin() == "naive"


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("file", SERIES)
def test_other_files(file, request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / file
    if SERIES[file]:
        path = request.getfixturevalue("shared") / "case_files" / file
    else:
        rows = [f"2021-W{k:02},{n}" for k, n in enumerate(WEEKLY, 1) if n]
        path.write_text("\n".join(["week,cases", *rows]), encoding="utf-8")
    names = run(f"FILE = {str(path)!r}\n{SERIES[file]}")
    dates = names["cases"].index
    assert names["t"][-1] == (dates[-1] - dates[0]).days + (0 if SERIES[file] else 7)
    assert names["table"]["count"].isna().sum() >= (names["cases"] < 0).sum()
    assert (pd.read_csv("results/001/scores.csv", index_col=0) >= 0).all(axis=None)


def test_uploads_are_kept(tmp_path):
    for content in (b"first", b"second"):
        file = {"name": "a.csv", "type": "", "size": 5, "content": content}
        file["last_modified"] = pd.Timestamp("2021-03-01")
        nb.upload_button(folder=tmp_path).children[0].value = (file,)
        assert nb.last_upload(folder=tmp_path).read_bytes() == content
    assert (tmp_path / "001" / "a.csv").read_bytes() == b"first"
