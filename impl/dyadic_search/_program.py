"""A program as an objective."""

import os
import re
import shlex
import signal
import subprocess
from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from tempfile import TemporaryFile
from typing import IO, Any

from dyadic_search._core import Value
from dyadic_search._oracle import BadAnswer, Evidence, Exact, read
from dyadic_search._values import Answer

_TAIL = 16_384  # bytes read from the end of each stream
_NUMBER = r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d{1,4})?|inf(?:inity)?)"
_LINE = re.compile(rf"({_NUMBER})(?:(\s*[,;]\s*|\s+)({_NUMBER}))?", re.ASCII | re.IGNORECASE)

Printed = Decimal | tuple[Decimal, Decimal]


class Program:
    """Runs `words` without a shell, with {x} and {budget} filled in, and reads the last line."""

    def __init__(self, words: list[str], timeout: float | None) -> None:
        self._words, self._timeout = words, timeout
        self.interrupted = False

    def __call__(self, x: float, budget: int = 1) -> Printed:
        words = [w.replace("{x}", repr(x)).replace("{budget}", str(budget)) for w in self._words]
        with TemporaryFile() as output, TemporaryFile() as errors:
            failure = self._run(words, output, errors)
            printed, complaint = _tail(output), _tail(errors)
        if failure:
            complaint = complaint or printed
        else:
            try:
                return parse(printed.splitlines()[-1].strip() if printed else "")
            except ValueError as error:
                failure = str(error)
        ending = f". It said:\n{complaint}" if complaint else "."
        raise BadAnswer(f"at x = {x} the program {failure}: {shlex.join(words)}{ending}")

    def _run(self, words: list[str], output: IO[bytes], errors: IO[bytes]) -> str:
        """How the program failed, or nothing."""
        try:
            process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, process_group=0
            )
        except OSError as error:
            hint = ". Give each of its words as a separate argument" if " " in words[0] else ""
            raise ValueError(f"cannot run {words[0]}: {error.strerror}{hint}") from None
        try:
            code = process.wait(self._timeout)
        except subprocess.TimeoutExpired:
            return f"timed out after {self._timeout:g} s"
        except KeyboardInterrupt:
            self.interrupted = True
            return "was interrupted"
        finally:
            if process.returncode is None:  # a time-out or a signal also ends its children
                with suppress(AttributeError, ProcessLookupError):  # Windows has no groups
                    os.killpg(process.pid, signal.SIGKILL)
                process.kill()
                process.wait()
        if code < 0:
            return f"was killed by signal {-code}"
        return f"exited with status {code}" if code else ""


def _tail(stream: IO[bytes]) -> str:
    start = max(stream.seek(0, os.SEEK_END) - _TAIL, 0)
    stream.seek(start)
    text = stream.read().decode("utf-8-sig", errors="replace")
    return (f"…{text}" if start else text).strip()  # so that half a line is never a number


def parse(line: str) -> Printed:
    """One number or two, which may be in brackets."""
    if not line:
        raise ValueError("printed nothing")
    bracketed = line[0] + line[-1] in ("()", "[]")
    match = _LINE.fullmatch(line[1:-1].strip() if bracketed else line)
    if not match:
        raise ValueError(f"printed {line[:200]!r} as its last line, not one number or two")
    first, separator, second = match.groups()
    if separator == "," and not bracketed and not ("." in first and "." in second):
        raise ValueError(
            f"printed {line!r}, which may be one number or two (write decimals with a point, "
            "and a space between two numbers)"
        )
    low, high = (Decimal(text.lower().replace("d", "e")) for text in (first, second or first))
    return (low, high) if second else low


class Rounded(Exact):
    """A printed number is trusted to half a unit in the last place that the program prints.

    One number cannot show that place, as 0.25 may be 0.250000 without its zeros. So it is judged
    from the most significant digits, and the most decimals, in any number so far.
    """

    _sharpen = " Print more digits, or state the error with --atol."

    def _evaluate(self, x: Value, known: Evidence, amount: int, args: tuple[Any, ...]) -> Answer:
        printed = self._function(x)
        answer = read(x, printed)
        if isinstance(printed, Decimal) and printed.is_finite():
            known.notes["printed"] = str(printed)
        return answer

    def _revise(self, points: Collection[Evidence]) -> bool:
        numbers = [(known, Decimal(known.notes["printed"])) for known in points if known.notes]
        forms = [number.as_tuple() for _, number in numbers]
        digits = max((len(form.digits) for form in forms), default=0)
        finest = min((int(form.exponent) for form in forms), default=0)
        changed = False
        for known, number in numbers:
            place = max(finest, number.adjusted() - digits + 1) if number else finest
            if known.notes.get("place") != place:
                value, half = Fraction(number), Fraction(10) ** place / 2
                low, high, *_ = read(0, number)
                known.low, known.high = min(low, value - half), max(high, value + half)
                known.notes["place"], changed = place, True
        return changed

    def _identity(self) -> dict[str, Any]:
        return {"oracle": "printed"}
