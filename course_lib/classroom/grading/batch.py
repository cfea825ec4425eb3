"""Grade a folder of notebooks, several at once, saving each result as it arrives."""

import os
from collections import defaultdict
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event
from typing import Any

import psutil

from course_lib.model import checks
from course_lib.model.progress import progress

from .feedback import write_feedback
from .kernel import Limits, run_steps
from .lessons import Lesson, identify, load_lessons
from .restore import Restored
from .scoring import Grade, score
from .submissions import NOTEBOOK, find_notebooks, read_files, read_notebook
from .tables import gather_written, grade_rows, keep_previous, write_grades

WAITING = "not graded: the batch stopped before this notebook was finished"
IN_FLIGHT = 256  # notebooks handed to an executor at once, unless `jobs` says otherwise


@dataclass
class Job:
    """One notebook to run. `name` is its path within the folder of submissions."""

    name: Path
    restored: Restored
    grade: Grade


def grade(
    folder: str | Path,
    out: str | Path = "grades.csv",
    *,
    source: str | Path | None = None,
    timeout: float = 30,
    memory: float = 2000,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> list[dict[str, Any]]:
    """Grade every notebook under `folder`, write `out` and its companions, and return its rows.

    A cell may take `timeout` seconds, and a notebook `memory` megabytes. `source` is a folder of
    your own nbgrader notebooks. `jobs` notebooks run at once, here or on any `executor`, whose
    workers need the course installed but no shared files. This runs the students' code.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     pathlib.Path(folder, "student").mkdir()
    ...     grade(folder, f"{folder}/grades.csv")[0]["status"]
    'not graded: no notebook in the folder'
    """
    folder, out = Path(folder).expanduser().resolve(), Path(out).expanduser().resolve()
    source = None if source is None else Path(source).expanduser().resolve()
    limits = Limits(checks.positive(timeout, "timeout"), checks.positive(memory, "memory"))
    if jobs is None:
        jobs = IN_FLIGHT if executor else room_for(limits.megabytes)
    jobs = checks.whole(jobs, "jobs")
    checks.executor(executor)
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder. Name the one that holds the submissions.")
    if out.suffix.lower() != ".csv" or out.is_dir():
        raise ValueError(f"The grades cannot go in {out}. Name a file that ends in .csv.")
    pages = out.with_name(f"{out.stem}-feedback")
    try:
        students = find_notebooks(folder, [out, pages, *filter(None, [source])])
        if not students:
            raise ValueError(f"{folder} holds no STUDENT.ipynb and no STUDENT/ folder. Check it.")
        grades, work = sort_out(folder, students, load_lessons(source))
        keep_previous(out)
        pages.mkdir(parents=True, exist_ok=True)
        write_grades(out, list(grades.values()))
        try:
            queue = [job for rivals in work.values() for job in rivals]
            with closing(run_jobs(folder, queue, limits, jobs, executor)) as finished:
                for job in finished:
                    grades[job.grade.key] = best(work[job.grade.key])
                    with suppress(OSError):  # open in a spreadsheet, perhaps: try again next time
                        write_grades(out, list(grades.values()))
        finally:
            report(list(grades.values()), out, pages)
    except OSError as error:
        raise ValueError(
            f"cannot use {error.filename2 or error.filename} ({error.strerror}). "
            "Close it in any other program, or give --out another place."
        ) from error
    return grade_rows(list(grades.values()))


def report(grades: list[Grade], out: Path, pages: Path) -> None:
    """Write every report. One that cannot be written does not hold up the others."""
    with ExitStack() as each:
        for student in {g.student for g in grades}:
            each.callback(write_feedback, pages, [g for g in grades if g.student == student])
        each.callback(gather_written, out, grades)
        each.callback(write_grades, out, grades)


def room_for(megabytes: float) -> int:
    """Return how many notebooks this machine has both the cores and the memory for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min(cores or 1, int(psutil.virtual_memory().available / 1e6 / megabytes)))


def sort_out(
    folder: Path, students: dict[str, list[Path]], lessons: list[Lesson]
) -> tuple[dict[tuple[str, str], Grade], dict[tuple[str, str], list[Job]]]:
    """Return, for each student and lesson, a grade to stand in for the result, and the jobs."""
    grades, work = {}, defaultdict(list)
    for student, paths in students.items():
        faults = [] if paths else ["not graded: no notebook in the folder"]
        for path in paths:
            name = path.relative_to(folder)
            try:
                cells, claim = read_notebook(path)
                lesson = identify(cells, {claim, NOTEBOOK.sub("", path.name)}, lessons)
                if lesson is None:
                    raise ValueError("matches no lesson")
            except ValueError as error:
                faults.append(f"not graded: {name.as_posix()} {error}")
                continue
            waiting = grades[student, lesson.name] = Grade(student, lesson, [WAITING])
            work[waiting.key].append(Job(name, Restored(cells, lesson), waiting))
        if faults:
            grades[student, ""] = Grade(student, None, faults)
    return grades, work


def run_jobs(
    folder: Path, queue: list[Job], limits: Limits, jobs: int, executor: Executor | None
) -> Generator[Job, None, None]:
    """Yield each job once it has its grade. Closing this stops those that run in this process."""
    running: dict[Future[Any], Job] = {}
    with ExitStack() as stack:
        bar = stack.enter_context(progress(len(queue), "Grading", " notebooks"))
        bar.smoothing = 0  # the mean rate, since most updates add nothing
        executor = executor or stack.enter_context(ThreadPoolExecutor(jobs))
        stop = Event()
        stack.callback(stop.set)
        stack.callback(lambda: [future.cancel() for future in running])
        while queue or running:
            while queue and len(running) < jobs:
                job = queue.pop(0)
                in_folder = len(job.name.parts) > 1
                files, left = read_files(folder / job.name.parent) if in_folder else ({}, [])
                job.restored.notes += [f"{name} too large or unreadable" for name in left[:3]]
                signal = stop if isinstance(executor, ThreadPoolExecutor) else None
                arguments = job.restored.steps, files | job.restored.lesson.files, limits, signal
                running[executor.submit(run_steps, *arguments)] = job
            done, _ = wait(running, 0.5, FIRST_COMPLETED)  # Windows cannot interrupt a wait
            bar.update(len(done))
            for future in done:
                job = running.pop(future)
                try:
                    job.grade = score(job.grade.student, job.restored, future.result())
                except Exception as error:  # a lost worker, say: the others may yet succeed
                    notes = [f"not graded: {type(error).__name__}: {error}"]
                    job.grade = replace(job.grade, notes=notes, written=job.restored.written)
                yield job


def best(rivals: list[Job]) -> Grade:
    """Return the grade for a lesson: of several files, the best, with every written answer."""
    if len(rivals) == 1:
        return rivals[0].grade
    if waiting := [job.grade for job in rivals if WAITING in job.grade.notes]:
        return waiting[0]
    top = max(rivals, key=lambda job: -1 if job.grade.score is None else job.grade.score)
    note = f"{len(rivals)} files for this lesson: the best counts, {top.name.as_posix()}"
    written = {
        id: "\n\n".join(dict.fromkeys(filter(None, (job.restored.written[id] for job in rivals))))
        for id in top.restored.written
    }
    return replace(top.grade, notes=[note, *top.grade.notes], written=written)
