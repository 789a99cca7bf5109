"""A run on disk. The format is described in docs/checkpoints.md."""

import hashlib
import os
import warnings
from pathlib import Path
from typing import Any

from dyadic_search import _storage
from dyadic_search._oracle import Evidence
from dyadic_search._run import Run, Snapshot
from dyadic_search._search import DyadicSearch

_FORMAT = "dyadic-search checkpoint"
_SCALARS = ("nfev", "spent", "rounds", "slack", "contradiction")


class Checkpoint:
    def __init__(
        self, path: str | os.PathLike[str], run: Run, name: str | None, args: tuple[Any, ...]
    ) -> None:
        self._path, self._run = Path(path).expanduser().resolve(), run
        self._code = _fingerprint(run.oracle._function)
        self._problem = {
            "bounds": [repr(end) for end in run.bounds],
            "assume": "convex" if run.convex else "unimodal",
            "name": name,
            "args": [arg if _storage.survives(arg) else None for arg in args],
            **run.oracle._identity(),
        }

    def open(self) -> None:
        """Resume from the file, or start it: either way a bad path costs no evaluation."""
        try:
            if self._path.exists():
                with self._path.open("rb") as file:
                    self._resume(_storage.loads(_FORMAT, file.read(_storage.LARGEST + 1)))
            else:
                self.save()
        except OSError as error:
            raise ValueError(f"cannot use the checkpoint {self._path}: {error.strerror}") from None
        except (ValueError, LookupError, TypeError) as error:
            raise ValueError(
                f"cannot resume from {self._path}: {error}. The file is untouched; "
                "choose another path, or remove it to start again"
            ) from None

    def save(self) -> None:
        run, points = self._run, []
        for x, known in run.points.items():
            lost = (
                known.notes and not run.oracle._needs_notes and not _storage.survives(known.notes)
            )
            points.append({"x": x, **vars(known), "notes": {} if lost else known.notes})
        content = {
            "problem": self._problem,
            "code": self._code,
            "search": run.search._state(),
            "points": points,
            "history": run.history,
            **{name: getattr(run, name) for name in _SCALARS},
        }
        _storage.write_atomically(self._path, _storage.dumps(_FORMAT, content))

    def _resume(self, content: dict[str, Any]) -> None:
        for key, ours in self._problem.items():
            if (theirs := content["problem"].get(key)) != ours:
                raise ValueError(f"it is of another problem, with {key} {theirs}, not {ours}")
        run = self._run
        run.search = DyadicSearch._restored(content["search"])
        run.points = {point.pop("x"): Evidence(**point) for point in content["points"]}
        run.history = [
            Snapshot(spent, epoch, x, [*map(tuple, kept)], [*map(tuple, beyond)])
            for spent, epoch, x, kept, beyond in content["history"]
        ]
        for name in _SCALARS:
            setattr(run, name, content[name])
        if run.points and content["code"] != self._code:
            warnings.warn(
                f"{self._path} was written by other code than this objective's. Its values are "
                "used again: remove it if the function is no longer the same.",
                stacklevel=4,
            )


def _fingerprint(function: Any) -> str:
    """It only earns a warning, because a crash is often followed by a repair of the code."""
    code = getattr(function, "__code__", None)
    if code is None:
        return type(function).__qualname__
    constants = [each for each in code.co_consts if isinstance(each, int | float)]
    return hashlib.sha256(repr((code.co_code, code.co_names, constants)).encode()).hexdigest()[:16]
