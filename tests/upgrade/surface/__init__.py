"""What a build offers to its users. Each module reads one kind of it from the build itself."""

from dataclasses import dataclass, field


@dataclass
class Surface:
    # Short statements, such as "lading run --date takes a value". Later builds may add more.
    offered: set[str] = field(default_factory=set)
    # What a user must give, such as ("lading ingest", "--table"). Later builds may ask for less.
    required: set[tuple[str, str]] = field(default_factory=set)

    def offer(self, *statements):
        self.offered.update(statements)

    def require(self, owner, what):
        self.required.add((owner, what))


def assert_kept(released, current, example, *more_examples):
    """The examples must be in the release's surface, so a reader that finds nothing cannot pass."""
    __tracebackhide__ = True
    if unread := {example, *more_examples} - released.offered:
        raise AssertionError(f"Cannot read the release's surface. It should have: {sorted(unread)}")
    breaks = [f"gone: {statement}" for statement in sorted(released.offered - current.offered)]
    breaks += [
        f"now required: {owner} needs {what}"
        for owner, what in sorted(current.required - released.required)
        if owner in released.offered
    ]
    if breaks:
        heading = "The current code breaks what the release offered. See docs/compatibility.md."
        raise AssertionError("\n  ".join([heading, *breaks]))
