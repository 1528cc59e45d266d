"""Train classes. A class is a pattern, so a change to it is carried to its trains."""

from collections.abc import Iterable, Mapping

from attrs import evolve

from meetpass.errors import unknown
from meetpass.line.editing.draft import put, refuse_repeats, without
from meetpass.line.editing.numbering import free_name
from meetpass.line.model import Line
from meetpass.line.parts import DEFAULT_WEIGHTS, Train, TrainClass


def update_classes(line: Line, changed: Mapping[int, TrainClass]) -> Line:
    """Replace classes by position, or add them past the end."""
    classes = put(line.classes, changed)
    refuse_repeats("class", (train_class.name for train_class in classes))
    pairs = {old.name: (old, new) for old, new in zip(line.classes, classes, strict=False)}
    trains = [_following(t, *pairs[t.train_class]) if t.train_class else t for t in line.trains]
    return evolve(line, classes=classes, trains=trains)


def add_class(line: Line, name: str) -> Line:
    """A class of that name, or of a free one like it."""
    name = free_name(name, {train_class.name for train_class in line.classes})
    return evolve(line, classes=[*line.classes, TrainClass(name)])


def delete_classes(line: Line, positions: Iterable[int]) -> Line:
    """Their trains stay, with their priority and weight."""
    classes = without(line.classes, positions)
    kept = {None, *(train_class.name for train_class in classes)}
    trains = [t if t.train_class in kept else evolve(t, train_class=None) for t in line.trains]
    return evolve(line, classes=classes, trains=trains)


def in_class(line: Line, train: Train, name: str | None) -> Train:
    """The train in that class, with the class's priority and weight."""
    if name is None:
        return evolve(train, train_class=None)
    for pattern in line.classes:
        if pattern.name == name:
            return evolve(train, train_class=name, priority=pattern.priority, weight=pattern.weight)
    raise unknown("class", name, (train_class.name for train_class in line.classes))


def usual_weight(priority: int) -> float:
    return DEFAULT_WEIGHTS[min(priority, len(DEFAULT_WEIGHTS)) - 1]


def _following(train: Train, old: TrainClass, new: TrainClass) -> Train:
    if (old.name, old.priority, old.weight) == (new.name, new.priority, new.weight):
        return train
    return evolve(
        train,
        train_class=new.name,
        priority=train.priority if new.priority == old.priority else new.priority,
        weight=train.weight if new.weight == old.weight else new.weight,
    )
