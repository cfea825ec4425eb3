"""The pieces of HTML that questions, players and verdicts share."""

import re
from html import escape
from inspect import cleandoc
from pathlib import Path

# JupyterLab would otherwise take Enter to mean "edit this cell", and not open the fold in focus.
KEEP_ENTER = "if (event.key === 'Enter' && !event.shiftKey) event.stopPropagation()"


class Bundle(dict[str, str]):
    """An output. Outside a notebook it is printed, and must not give away what is folded."""

    def __str__(self) -> str:
        return self["text/plain"]


def inline(text: str) -> str:
    """Return text as HTML, with `code` set as code. Jupyter typesets $mathematics$."""
    return _with_code(cleandoc(text))


def verbatim(text: str) -> str:
    """Return text as HTML that keeps its lines and spaces, and wraps between words."""
    style = "white-space: pre-wrap; word-break: normal; overflow-wrap: anywhere; margin: 0.4em 0"
    shaded = '<code style="background: rgba(128, 128, 128, 0.2); padding: 0 0.2em">'
    return f'<pre style="{style}">{_with_code(text, shaded)}</pre>'


def prose(text: str, heading: str = "") -> str:
    """Return text as HTML paragraphs, of which the first starts with the `heading` in bold."""
    parts = (f"<b>{heading}</b> {inline(text)}" if heading else inline(text)).split("\n\n")
    return "".join(f'<p style="margin: 0.4em 0; text-align: left">{part}</p>' for part in parts)


def asset(name: str) -> str:
    """Return a style sheet or script. Each output carries its own, so that it works anywhere."""
    return (Path(__file__).with_name("assets") / name).read_text(encoding="utf-8")


def _with_code(text: str, tag: str = "<code>") -> str:
    return re.sub(r"`([^`]+)`", rf"{tag}\1</code>", escape(text, quote=False))
