"""The manual's examples, so that tests run what users paste."""

import re
import textwrap
from pathlib import Path

from . import TOP


def blocks(page: Path) -> list[str]:
    found = re.findall(r"^ *```\w*\n(.*?)^ *```$", page.read_text(), re.M | re.S)
    return [textwrap.dedent(block) for block in found]


def example(words: str, page: str = "docs/desktop-setup.md") -> str:
    """The one block that has these words."""
    block, = (block for block in blocks(TOP / page) if words in block)
    return block
