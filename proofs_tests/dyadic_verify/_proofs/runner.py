"""Finds every lemma in this package, has the solvers decide it, and derives the verdicts."""

import os
import pkgutil
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from multiprocessing import get_context

from dyadic_verify import _proofs
from dyadic_verify._proofs.kernel import LEMMAS, Lemma
from dyadic_verify._proofs.solvers import Outcome, decide, to_smt2

PROVED, ASSUMED, FAILED = "proved", "assumed", "failed"


@dataclass(frozen=True)
class Result:
    name: str
    verdict: str
    claims: tuple[str, ...]
    outcomes: tuple[Outcome, ...]
    reason: str = ""

    @property
    def solver(self) -> str:
        if self.verdict != PROVED:
            return "-"
        return "z3+cvc5" if all(outcome.rechecked for outcome in self.outcomes) else "z3"

    @property
    def seconds(self) -> float:
        return sum(outcome.seconds for outcome in self.outcomes)


def all_lemmas() -> dict[str, Lemma]:
    """There is no list to forget a proof in: every module is imported, and lemmas register."""
    for module in pkgutil.walk_packages(_proofs.__path__, f"{_proofs.__name__}."):
        import_module(module.name)
    return LEMMAS


def closure(names: Iterable[str]) -> Iterable[Lemma]:
    """The named lemmas and all that they rest on, each after its sources."""
    lemmas, done = all_lemmas(), set()

    def visit(name: str) -> Iterable[Lemma]:
        if name not in done:
            done.add(name)
            for source in sorted(lemmas[name].sources):
                yield from visit(source)
            yield lemmas[name]

    for name in names:
        yield from visit(name)


def prove(
    names: Iterable[str] | None = None,
    recheck: bool = True,
    progress: Callable[[Result], None] = lambda result: None,
) -> list[Result]:
    """Check the named lemmas (by default all) and their sources; with cvc5 too if `recheck`."""
    pending: list[tuple[Lemma, list[Future[Outcome]]]] = []
    results: dict[str, Result] = {}

    def collect(wait: bool) -> None:
        while pending and (wait or all(job.done() for job in pending[0][1])):
            lemma, jobs = pending.pop(0)
            results[lemma.name] = _judge(lemma, [job.result() for job in jobs], results)
            progress(results[lemma.name])

    pool = ProcessPoolExecutor(min(os.cpu_count() or 1, 8), get_context("spawn"))
    try:
        for lemma in closure(list(all_lemmas()) if names is None else names):
            if lemma.kind != "definition":
                texts = [
                    (o.name, to_smt2(o.proof), to_smt2(o.control)) for o in lemma.obligations()
                ]
                pending.append((lemma, [pool.submit(decide, *text, recheck) for text in texts]))
            collect(wait=False)
        collect(wait=True)
    finally:
        pool.shutdown(cancel_futures=True)
    return list(results.values())


def _judge(lemma: Lemma, outcomes: list[Outcome], earlier: dict[str, Result]) -> Result:
    reasons = [f"{outcome.name}: {outcome.problem}" for outcome in outcomes if outcome.problem]
    failed = {name for name, result in earlier.items() if result.verdict == FAILED}
    reasons += [f"rests on {name}, which failed" for name in sorted(lemma.sources & failed)]
    verdict = FAILED if reasons else PROVED if outcomes else ASSUMED
    return Result(lemma.name, verdict, tuple(lemma.claims), tuple(outcomes), "\n".join(reasons))
