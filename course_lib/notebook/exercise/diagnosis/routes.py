"""Choose the right working that a student's is most like.

One value can be reached by a formula, a loop or a solver. A slip shows only beside the same route.
"""

from dataclasses import replace

from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.leads import Leads
from course_lib.notebook.exercise.diagnosis.scope import Scope


def routes(attempt: Attempt) -> list[Attempt]:
    """Return the attempt. If it is more like the alternative, that comes first, as the solution."""
    names = None if attempt.is_noisy else attempt.other_working()
    other = replace(attempt, solved=names) if names else None
    return [other, attempt] if other and _likeness(other) > _likeness(attempt) else [attempt]


def _likeness(attempt: Attempt) -> float:
    """Return the share of all their numbers, calls and operators that two workings both have."""
    if not attempt.program or not any(right.is_worked for right in attempt.right_programs):
        return 0
    leads = Leads(Scope(attempt.program, attempt.right_programs[0]))
    return len(leads.ours & leads.theirs) / max(1, len(leads.ours | leads.theirs))
