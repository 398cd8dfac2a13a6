"""Plain versions of the two policies on which needodds and libcachesim 0.3.5 disagree.

Each follows its definition, or with `departs` has the one rule added that gives the peer's counts.
"""

from collections import OrderedDict
from collections.abc import Sequence


def s3fifo(requests: Sequence[int], size: int, departs: bool) -> int:
    """The departure: until the first eviction, what the small queue has no room for enters main."""
    small: OrderedDict[int, int] = OrderedDict()
    main: OrderedDict[int, int] = OrderedDict()
    ghosts: OrderedDict[int, int] = OrderedDict()
    misses = 0
    for item in requests:
        queue = small if item in small else main
        if item in queue:
            queue[item] += 1
            continue
        misses += 1
        to_main = ghosts.pop(item, None) is not None
        to_main |= departs and size // 10 < misses <= size
        from_small = len(main) <= size - size // 10
        while len(small) + len(main) == size:
            if from_small and small:
                oldest, hits = small.popitem(last=False)
                (main if hits >= 2 else ghosts)[oldest] = 0
                if len(ghosts) > size * 9 // 10:
                    ghosts.popitem(last=False)
            else:
                oldest, hits = main.popitem(last=False)
                if hits:
                    main[oldest] = min(hits, 3) - 1
        (main if to_main else small)[item] = 0
    return misses


def lirs(requests: Sequence[int], size: int, departs: bool) -> int:
    """The departure: a hit on a HIR item outside the stack demotes a LIR item. For sizes from 200."""
    stack: OrderedDict[int, None] = OrderedDict()
    hir: OrderedDict[int, None] = OrderedDict()
    ghosts: OrderedDict[int, None] = OrderedDict()
    lir: set[int] = set()
    hir_share = size // 100

    def prune() -> None:
        while (oldest := next(iter(stack))) not in lir:
            del stack[oldest]
            ghosts.pop(oldest, None)

    def enqueue(item: int) -> None:
        if len(hir) == hir_share and (victim := hir.popitem(last=False)[0]) in stack:
            ghosts[victim] = None
        hir[item] = None

    misses = 0
    for item in requests:
        is_full = len(lir) == size - hir_share
        is_hir, in_stack = item in hir, item in stack
        misses += not is_hir and item not in lir
        stack[item] = None
        stack.move_to_end(item)
        demotes = False
        if is_hir and not in_stack:
            hir.move_to_end(item)
            demotes = is_full and departs
        elif is_full and not in_stack:
            enqueue(item)
        elif item not in lir:
            hir.pop(item, None)
            ghosts.pop(item, None)
            lir.add(item)
            demotes = is_full
        if demotes:
            oldest = stack.popitem(last=False)[0]
            lir.remove(oldest)
            enqueue(oldest)
        prune()
        while len(stack) > 2 * size:
            del stack[ghosts.popitem(last=False)[0]]
    return misses
