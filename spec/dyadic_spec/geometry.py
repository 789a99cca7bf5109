"""The four auxiliary functions of `s:algo`: delete, the two partitions, and update."""

from enum import Enum
from fractions import Fraction

from dyadic_spec.protocol import Enclosure, Interval

__all__ = ["Deletion", "Partition", "Points", "delete", "points", "update"]

Points = tuple[Fraction, Fraction, Fraction]


class Partition(Enum):
    UNIFORM = "uniform"
    NON_UNIFORM = "non-uniform"


class Deletion(Enum):
    """The black parts go. The three points l, c, r separate the four squares."""

    LEFT_HALF = "■■□□"
    RIGHT_HALF = "□□■■"
    BOTH_ENDS = "■□□■"
    LEFT_END = "■□□□"
    RIGHT_END = "□□□■"
    NONE = "□□□□"


def delete(l: Enclosure, c: Enclosure, r: Enclosure) -> Deletion:
    """The part that the enclosures at l < c < r show to be no better than the rest."""
    if c.low >= r.high:
        return Deletion.LEFT_HALF
    if c.low >= l.high:
        return Deletion.RIGHT_HALF
    l_is_beaten = l.low >= min(c.high, r.high)
    r_is_beaten = r.low >= min(l.high, c.high)
    if l_is_beaten:
        return Deletion.BOTH_ENDS if r_is_beaten else Deletion.LEFT_END
    return Deletion.RIGHT_END if r_is_beaten else Deletion.NONE


def points(interval: Interval, partition: Partition) -> Points:
    """(l, c, r): at 1/4, 1/2, 3/4 of the interval if uniform, else at 1/3, 1/2, 2/3."""
    a, b = interval.lower, interval.upper
    if partition is Partition.UNIFORM:
        return (3 * a + b) / 4, (a + b) / 2, (a + 3 * b) / 4
    return (2 * a + b) / 3, (a + b) / 2, (a + 2 * b) / 3


def update(
    interval: Interval, partition: Partition, deletion: Deletion
) -> tuple[Interval, Partition]:
    """The paper's table, and the identity when nothing is deleted."""
    l, c, r = points(interval, partition)
    other = Partition.NON_UNIFORM if partition is Partition.UNIFORM else Partition.UNIFORM
    return {
        Deletion.LEFT_HALF: (Interval(c, interval.upper), partition),
        Deletion.RIGHT_HALF: (Interval(interval.lower, c), partition),
        Deletion.BOTH_ENDS: (Interval(l, r), Partition.UNIFORM),
        Deletion.LEFT_END: (Interval(l, interval.upper), other),
        Deletion.RIGHT_END: (Interval(interval.lower, r), other),
        Deletion.NONE: (interval, partition),
    }[deletion]
