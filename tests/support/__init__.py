"""What the tests, the benchmark and the demo share."""

import csv
import time
from pathlib import Path
from typing import Callable, NamedTuple, TypeVar

TOP = Path(__file__).resolve().parents[2]
BUS_NAME = "org.paneld.Panel1"
PANEL0 = "/org/paneld/panel0"

T = TypeVar("T")


class Write(NamedTuple):
    ms: float  # on the monotonic clock
    level: int


def gaps_ms(writes: list[Write]) -> list[float]:
    return [later.ms - earlier.ms for earlier, later in zip(writes, writes[1:])]


def levels(writes: list[Write]) -> list[int]:
    return [write.level for write in writes]


def read_table(path: Path) -> list[dict[str, str]]:
    with open(path) as file:
        return list(csv.DictReader(file, delimiter="\t"))


def wait_for(probe: Callable[[], T], timeout: float = 20, pause: float = 0.01) -> T:
    """Polls until probe returns something true, and returns that."""
    start = asked = time.monotonic()
    while not (result := probe()):
        waited = time.monotonic() - start
        if waited > timeout:
            raise TimeoutError(f"still {result!r} after {timeout} s")
        # A costly probe takes its time from the programs that it waits for.
        time.sleep(max(pause, min(max(waited / 20, 5 * (time.monotonic() - asked)), 10 * pause)))
        asked = time.monotonic()
    return result


def wait_until_equal(probe: Callable[[], T], expected: T, timeout: float = 20,
                     pause: float = 0.01) -> None:
    try:
        wait_for(lambda: probe() == expected, timeout, pause)
    except TimeoutError:
        raise AssertionError(f"expected {expected!r}, and still got {probe()!r}") from None
