"""What a case must reach, and whether its result does."""

import math
from dataclasses import dataclass
from typing import Protocol

from lading_bench.results import Result

TIMES = "\N{MULTIPLICATION SIGN}"


def time(seconds: float, digits: int = 2) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 0.5 else f"{seconds:.{digits}f} s"


@dataclass(frozen=True)
class Verdict:
    figure: str
    met: bool
    peer: str = ""


class Target(Protocol):
    @property
    def side(self) -> str: ...

    def wording(self) -> str: ...

    def judge(self, result: Result) -> Verdict | None:
        """None if a side that it compares with was left out."""


@dataclass(frozen=True)
class Faster:
    """So many times as fast as the fastest of the peers."""

    times: float
    peers: tuple[str, ...]
    side: str = "lading"

    def wording(self) -> str:
        return "faster" if self.times == 1 else f"{self.times:g}{TIMES} as fast"

    def judge(self, result: Result) -> Verdict | None:
        if not all(peer in result.timings for peer in self.peers):
            return None
        peer = min(self.peers, key=lambda name: result.median(name).seconds)
        ratio = result.median(peer).seconds / result.median(self.side).seconds
        return Verdict(f"{ratio:.2f}{TIMES} as fast", ratio >= self.times, peer)


@dataclass(frozen=True)
class Within:
    """At most so many times the other side's time."""

    times: float
    peer: str
    side: str = "lading"

    def wording(self) -> str:
        return f"at most {self.times:g}{TIMES} the time"

    def judge(self, result: Result) -> Verdict | None:
        if self.peer not in result.timings:
            return None
        ratio = result.median(self.side).seconds / result.median(self.peer).seconds
        return Verdict(f"{ratio:.2f}{TIMES} the time", ratio <= self.times, self.peer)


@dataclass(frozen=True)
class Reported:
    """Its share of the other side's time, with no target."""

    peer: str
    side: str = "lading"

    def wording(self) -> str:
        return ""

    def judge(self, result: Result) -> Verdict | None:
        return Within(math.inf, self.peer, self.side).judge(result)


@dataclass(frozen=True)
class Under:
    seconds: float
    side: str = "lading"

    def wording(self) -> str:
        return f"at most {time(self.seconds) if self.seconds < 0.5 else f'{self.seconds:g} s'}"

    def judge(self, result: Result) -> Verdict:
        seconds = result.median(self.side).seconds
        return Verdict(time(seconds), seconds <= self.seconds)


@dataclass(frozen=True)
class Rate:
    files_a_second: int
    side: str = "lading"

    def wording(self) -> str:
        return f"{self.files_a_second:,} files/s"

    def judge(self, result: Result) -> Verdict:
        rate = result.facts["files"] / result.median(self.side).seconds
        return Verdict(f"{rate:,.0f} files/s", rate >= self.files_a_second)
