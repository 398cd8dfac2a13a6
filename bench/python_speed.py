"""The Python package against the command, and a Python LRU against the same in libCacheSim's plug-in.

`python_speed.py NEEDODDS SCRATCH`. Run it with `make bench-python`.
"""

import subprocess
import sys
import time
from collections import OrderedDict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import libcachesim
import needodds

SIZE = 1000
TURNS = 5


class Lru(needodds.Policy):
    def __init__(self) -> None:
        self.items: OrderedDict[int, None] = OrderedDict()

    def hit(self, item: int, now: int) -> None:
        self.items.move_to_end(item)

    def admit(self, item: int, now: int) -> None:
        self.items[item] = None

    def evict(self, now: int) -> int:
        return self.items.popitem(last=False)[0]


def plug_in(trace: Path) -> int:
    def admit(items: OrderedDict[int, None], request: Any) -> None:
        items[request.obj_id] = None

    cache = libcachesim.PluginCache(
        SIZE,
        cache_init_hook=lambda _: OrderedDict(),
        cache_hit_hook=lambda items, request: items.move_to_end(request.obj_id),
        cache_miss_hook=admit,
        cache_eviction_hook=lambda items, _: items.popitem(last=False)[0],
        cache_remove_hook=lambda items, item: items.pop(item, None),
        cache_free_hook=lambda items: items.clear(),
        hashpower=14,
    )
    options = libcachesim.ReaderInitParam(ignore_obj_size=True)
    reader = libcachesim.TraceReader(str(trace), libcachesim.TraceType.ORACLE_GENERAL_TRACE, options)
    misses: int = round(cache.process_trace(reader)[0] * reader.get_num_of_req())
    return misses


def compare(label: str, ours: Callable[[], int], other: Callable[[], int]) -> None:
    """The best of several turns each. Both must count the same misses."""
    best, misses = [float("inf")] * 2, set()
    for _ in range(TURNS):
        for at, work in enumerate([ours, other]):
            start = time.perf_counter()
            misses.add(work())
            best[at] = min(best[at], time.perf_counter() - start)
    assert len(misses) == 1, misses
    print(f"{label}: {best[0]:.2f} s against {best[1]:.2f} s, a ratio of {best[0] / best[1]:.2f}")


def main(program: str, scratch: Path) -> None:
    def command(*arguments: object) -> str:
        return subprocess.run(
            [program, *map(str, arguments)], capture_output=True, text=True, check=True
        ).stdout

    large, small = scratch / "zipf-10M.bin", scratch / "zipf-1M.bin"
    command("generate", large, "--force")
    command("generate", small, "--force", "--requests", "1M", "--items", "100k")

    def in_python(trace: Path, policy: str | needodds.Policy) -> Callable[[], int]:
        return lambda: int(needodds.simulate(trace, policy, SIZE)["misses"].item())

    def in_command(policy: str) -> Callable[[], int]:
        arguments = ["simulate", large, "--policy", policy, "--size", SIZE, "--format", "csv"]
        return lambda: int(command(*arguments).splitlines()[1].split(",")[4])

    for policy in ["lru", "arc", "s3fifo", "as91"]:
        compare(f"{policy} from Python, and by the command", in_python(large, policy), in_command(policy))
    compare("LRU in Python, here and in libCacheSim", in_python(small, Lru()), lambda: plug_in(small))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
