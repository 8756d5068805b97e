"""Results as Markdown: the targets, then every side's figures."""

from collections.abc import Iterable, Iterator, Sequence

from lading_bench.cases import Case
from lading_bench.results import Result
from lading_bench.targets import Target, time

Measured = Sequence[tuple[Case, Result]]

VERDICTS = ["Work", "Lading", "Against", "Result", "Target", "Verdict"]
SIDES = ["Case", "Side", "Runs", "Median", "Range", "CPU", "Peak RSS"]


def markdown(measured: Measured) -> str:
    verdicts = [_verdict(c, target, result) for c, result in measured for target in c.targets]
    sides = [row for _, result in measured for row in _sides(result)]
    facts = [[r.case, "; ".join(f"{k}: {v:,}" for k, v in r.facts.items())] for _, r in measured]
    settings = sorted({f"Commit {r.commit}, scale {r.scale:g}, {r.hardware}." for _, r in measured})
    return "\n\n".join(
        [
            _table(VERDICTS, verdicts),
            _table(SIDES, sides),
            _table(["Case", "Facts"], facts),
            *settings,
        ]
    )


def _verdict(case: Case, target: Target, result: Result) -> list[str]:
    several_sides = len({other.side for other in case.targets}) > 1
    work = f"{case.work}: {target.side}" if several_sides else case.work
    if target.side not in result.timings:
        return [work, "", "", "", target.wording(), "**failed**"]
    own = time(result.median(target.side).seconds, 1)
    verdict = target.judge(result)
    outcome = "not measured" if verdict is None else "met" if verdict.met else "**missed**"
    outcome = outcome if target.wording() or verdict is None else ""
    peer = verdict.peer if verdict else ""
    return [
        work,
        own,
        f"{peer}, {result.median(peer).seconds:.1f} s" if peer else "",
        verdict.figure if verdict else "",
        target.wording(),
        "**failed**" if result.faults else outcome,
    ]


def _sides(result: Result) -> Iterator[list[str]]:
    for side, runs in result.timings.items():
        median, seconds = result.median(side), [run.seconds for run in runs]
        yield [
            result.case,
            side,
            str(len(runs)),
            time(median.seconds),
            f"{time(min(seconds))} to {time(max(seconds))}",
            f"{median.cpu_seconds:.1f} s" if median.cpu_seconds else "",
            f"{median.peak_rss_mb:,.0f} MB" if median.peak_rss_mb else "",
        ]


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])
