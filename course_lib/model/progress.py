"""The progress bar of every long computation."""

import sys
from typing import Any

from tqdm import tqdm

QUIET_SECONDS = 2.0


def progress(total: float | None, description: str, unit: str = "it", over: Any = None) -> tqdm:
    """Return a text progress bar that shows only if the work is slow, and clears itself.

    Call its `update`, or loop through it in place of what it is `over`.
    """
    return tqdm(
        over,
        total=total,
        desc=description,
        unit=unit,
        delay=QUIET_SECONDS,
        mininterval=0.5,
        miniters=0,
        leave=False,
        file=sys.stdout,
    )
