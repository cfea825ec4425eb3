"""Measure how often the checks name the mistake in a wrong answer.

    python tests/benchmarks/checks.py answers.toml [--lessons FOLDER] [--only 03] [--unnamed]

Each file lists wrong answers:

    [[answer]]
    lesson = "03_gillespie_sir"
    exercise = "time_to_reach"
    mistake = "what the student did wrong"
    code = '''the whole answer cell'''

`exercise` is the id of an exercise or of a practice item. A lesson runs once, in an IPython shell,
and its earlier steps are solved. Any answers with no `mistake` run next, as the student's own right
ones. Each wrong answer then runs as a cell, is judged, and is undone. Whether a mistake is named
truly is for a reader to say, so both are printed. An answer with an `approach` in place of its
`mistake` is judged in the same way, and should pass.
"""

import argparse
import logging
import time
import tomllib
from collections import Counter, defaultdict
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import indent
from unittest.mock import DEFAULT, patch

import jupytext
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from course_lib import notebook as nb
from course_lib.notebook.exercise import checker
from course_lib.support.resources import shipped

KINDS = ("named", "only told wrong", "passed with a remark", "passed", "not attempted")


def run(shell, code):
    """Run a cell silently, and return any error."""
    with capture_output():
        result = shell.run_cell(code, store_history=True)
    return result.error_before_exec or result.error_in_exec


def prepared(shell, folder, lesson, answers):
    """Run a lesson as a student has it, but draw nothing. Return its exercises by id."""
    shell.reset()
    with patch.multiple(nb, play=DEFAULT, show=DEFAULT, explore=DEFAULT):
        for cell in jupytext.read(folder / f"{lesson}.py").cells:
            if cell.cell_type == "code" and "claims" not in cell.metadata.get("tags", []):
                run(shell, cell.source)
    path = folder / "exercises" / f"{lesson[3:]}.py"
    items = list(checker.exercises(path))
    if "PRACTICE" in path.read_text(encoding="utf-8"):
        items += checker.practice(path)
    items = {item.id: item for item in items if isinstance(item, nb.Exercise)}
    own = {answer["exercise"]: answer["code"] for answer in answers if "mistake" not in answer}
    steps = {step.id for item in items.values() for step in item.earlier}
    for item in items.values():
        if item.id in steps or item.id in own:
            run(shell, own.get(item.id, item.solution))
    return items


def judged(shell, item, code):
    """Return the kind of outcome, what the student reads, and the check's processor time."""
    before = dict(shell.user_ns)
    for name in item.name.replace(",", " ").split():
        shell.user_ns.pop(name, None)
    error = run(shell, code)
    start = time.process_time()
    verdict = None if error else item.judge(dict(shell.user_ns))
    seconds = time.process_time() - start
    shell.user_ns.clear()
    shell.user_ns.update(before)
    if error:
        return "left out", f"Its own cell raised {error!r}", seconds
    kinds = {"correct": "passed", "wrong": "named" if verdict.named else "only told wrong"}
    if verdict.message != item.explanation:
        kinds["correct"] = "passed with a remark"
    return kinds.get(verdict.status, verdict.status), "\n".join(verdict[1:]).strip(), seconds


def answers_in(files):
    """Return the answers by lesson. One that names no lesson has that of the others in its file."""
    answers = defaultdict(list)
    for file in files:
        listed = tomllib.loads(file.read_text(encoding="utf-8")).get("answer", [])
        usual = next((answer["lesson"] for answer in listed if "lesson" in answer), "")
        for answer in listed:
            if "approach" in answer:
                answer["mistake"] = f"none: {answer['approach']}"
            answers[answer.get("lesson", usual)].append(answer)
    return answers


def totals(counts):
    """Return one line of counts, and of shares among the answers that were judged."""
    judged = sum(counts[kind] for kind in KINDS)
    parts = [f"{counts[kind]} {kind} ({counts[kind] / max(judged, 1):.0%})" for kind in KINDS]
    return f"{judged} judged: {', '.join(parts)}; {counts['left out']} left out"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--lessons", type=Path, default=shipped("lessons"), help="their folder")
    parser.add_argument("--only", default="", help="the start of a lesson's name")
    parser.add_argument("--unnamed", action="store_true", help="print only what is not named")
    options = parser.parse_args()
    answers, counts, times = answers_in(options.files), defaultdict(Counter), []
    folder = options.lessons.resolve()
    logging.basicConfig()  # to show any diagnosis that breaks down
    logging.getLogger("course_lib.notebook.exercise.diagnosis").setLevel(logging.DEBUG)
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    with TemporaryDirectory() as empty, chdir(empty):
        for lesson in sorted(name for name in answers if name and name.startswith(options.only)):
            items = prepared(shell, folder, lesson, answers[lesson])
            for answer in (answer for answer in answers[lesson] if "mistake" in answer):
                kind, text, seconds = "left out", "There is no such exercise.", 0.0
                if answer["exercise"] in items:
                    kind, text, seconds = judged(shell, items[answer["exercise"]], answer["code"])
                counts[lesson][kind] += 1
                times.append(seconds)
                if kind != "named" or not options.unnamed:
                    print(f"{lesson[:2]} {answer['exercise']}: {kind} ({seconds:.1f} s)")
                    print(f"  mistake: {answer['mistake']}\n{indent(text, '    ')}", flush=True)
    print("\nTotals")
    for lesson, count in counts.items():
        print(f"{lesson[:2]}   {totals(count)}")
    print(f"all  {totals(sum(counts.values(), Counter()))}")
    if times:
        print(f"processor time: mean {sum(times) / len(times):.2f} s, longest {max(times):.1f} s")


if __name__ == "__main__":
    main()
