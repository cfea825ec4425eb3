"""Write the lessons into a folder, leaving alone any that are already there."""

import argparse
from pathlib import Path

from .disk import writing_in


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `epicourse copy`."""
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")
    parser.add_argument("--solved", action="store_true", help="fill in every exercise's solution")


def run(options: argparse.Namespace) -> None:
    """Carry out `epicourse copy`."""
    copy_lessons(options.folder.expanduser(), solved=options.solved)


def copy_lessons(folder: Path, *, solved: bool = False) -> list[Path]:
    """Write each missing lesson, say what was done, and return every lesson's path in order."""
    import nbformat

    from .notebooks import lesson_names, solved_notebook, student_notebook

    make = solved_notebook if solved else student_notebook
    lessons = {
        folder / f"{name}.ipynb": (nbformat.writes(make(name)) + "\n").encode("utf-8")
        for name in lesson_names()
    }
    with writing_in(folder):
        print(f"Lessons in {folder.resolve()}")
        outcomes = {path: _write_if_missing(path, content) for path, content in lessons.items()}
    for path, outcome in outcomes.items():
        print(f"  {outcome:<10} {path.name}")
    if "kept" in outcomes.values():
        print("A kept file differs from a fresh copy. To get a fresh one, rename it and run again.")
    return list(lessons)


def _write_if_missing(path: Path, content: bytes) -> str:
    """Create a file whole or not at all, and return "wrote", "unchanged" or "kept"."""
    if path.exists() or path.is_symlink():
        return "unchanged" if path.is_file() and path.read_bytes() == content else "kept"
    file = path.open("xb")  # fails rather than overwrite
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()  # or the fragment would be kept as the student's work
        raise
    return "wrote"
