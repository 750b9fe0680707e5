"""The least that makes a project use a layout: values for its variables, or else edits."""

from dataclasses import dataclass, field

from .references import References, Word
from .statements import REFERENCE, WORD, Statement, Variables, name_in, unknown


@dataclass
class Changes:
    """What the command that starts a build must do."""

    #: The values to give to variables.
    values: dict[str, str] = field(default_factory=dict)
    #: The texts to replace in each statement that no variable can reach.
    edits: dict[Statement, dict[str, str]] = field(default_factory=dict)


def plan_changes(references: References, *, whole_values: bool) -> Changes:
    """Change each path where it is first spelt out, so that all that is built on it follows.

    `whole_values` says that a variable which holds other words too may be given again in full.
    """
    changes = Changes()
    variables = references.variables
    for word in references.words:
        if old := references.move_of(word.text):
            _trace(word, old, references.moves[old], variables, changes)
    for name in dict.fromkeys(s.variable for s in changes.edits if s.variable):
        assignments = variables.assignments[name]
        if value := _value_in_place_of(assignments, changes, whole_values):
            changes.values[name] = value
            for assignment in assignments:
                changes.edits.pop(assignment, None)
    for statement, old, new in references.module_loads:
        changes.edits.setdefault(statement, {})[old] = new
    return changes


def _trace(word: Word, old: str, new: str, variables: Variables, changes: Changes) -> None:
    """Make one change, unless a variable brings in the path: its own words are traced in turn."""
    if start := REFERENCE.match(word.written):
        name = name_in(start[0])
        if old == unknown(name):
            _replace_unknown(name, new, variables, changes)
            return
        if any(f"{text}/".startswith(f"{old}/") for text in variables.expand(start[0])):
            return
    ends = [at for at, letter in enumerate(f"{word.written}/") if letter == "/"]
    for end in ends:
        for text in variables.expand(word.written[:end]):
            if f"{text}/".startswith(f"{old}/"):
                edits = changes.edits.setdefault(word.statement, {})
                edits[word.written[:end]] = new + text.removeprefix(old)
                return


def _replace_unknown(name: str, new: str, variables: Variables, changes: Changes) -> None:
    """Give a value to a variable that has none, or that works one out."""
    fixed = [
        assignment
        for assignment in variables.assignments.get(name, [])
        if not assignment.settable and name not in map(name_in, REFERENCE.findall(assignment.text))
    ]
    for assignment in fixed:
        changes.edits[assignment] = {assignment.text: new}
    if not fixed:
        changes.values[name] = new


def _value_in_place_of(assignments: list[Statement], changes: Changes, whole: bool) -> str | None:
    """Give one value that can stand for all the assignments to a variable, if there is one."""
    if not all(assignment.settable for assignment in assignments):
        return None
    texts = [_edited(assignment, changes.edits.get(assignment, {})) for assignment in assignments]
    if len(set(texts)) == 1 and all(a.is_one_word for a in assignments) and "$" not in texts[0]:
        return texts[0]
    value = " ".join(texts)
    is_circular = assignments[0].variable in {name_in(found) for found in REFERENCE.findall(value)}
    is_one_list = all(assignment.appends for assignment in assignments[1:])
    return value if whole and is_one_list and not is_circular else None


def _edited(statement: Statement, edits: dict[str, str]) -> str:
    def edit(word: str) -> str:
        old = next((old for old in edits if f"{word}/".startswith(f"{old}/")), None)
        return word if old is None else edits[old] + word.removeprefix(old)

    return WORD.sub(lambda word: word[0].removesuffix(word[2]) + edit(word[2]), statement.text)
