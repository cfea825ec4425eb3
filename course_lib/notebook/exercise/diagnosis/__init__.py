"""Name the mistake in an answer that has failed its checks. Start reading at `diagnose.py`.

Nothing here decides whether an answer is right, except the remarks on a `strict` exercise.
A mistake is asserted only if the student's code bears it out. If the evidence is just that some
values agree, an opening below says so.
"""

from typing import NamedTuple

SAME_VALUE = "Your value matches a known mistake. "
SAME_RESULTS = "Your results match a known mistake. "
SEVERAL = "More than one mistake gives that value. "
ONE_CHANGE = "One change makes your answer right, so this may be the slip: "


class Finding(NamedTuple):
    """A mistake. The student's own text, and any expected value, is only ever in `detail`."""

    message: str
    detail: str = ""
    named: bool = True  # it says what the mistake is, and not merely that there is one
