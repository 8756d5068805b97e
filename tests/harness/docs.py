"""The manual's commands, for the tests that run them as they are written."""

import re
import textwrap

from harness import REPOSITORY


def code_blocks(page, heading):
    """The fenced blocks between that heading and the next."""
    text = (REPOSITORY / "docs" / page).read_text()
    [section] = re.findall(rf"^##+ {re.escape(heading)}\n(.*?)(?=^##+ |\Z)", text, re.M | re.S)
    blocks = re.findall(r"^ *```\w*\n(.*?)^ *```$", section, re.M | re.S)
    return [textwrap.dedent(block) for block in blocks]
