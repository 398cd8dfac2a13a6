"""needodds against libCacheSim, as whole processes: `compare.py NEEDODDS SCRATCH`. Run it with `make bench`."""

import csv
import os
import struct
import sys
from array import array
from pathlib import Path

import plain
from process import Run, run, verdict

# Ours, and the peer's name for it. Its LFU forgets an evicted item's uses, and its LIRS caps the stack.
LIRS = "lirs:rules=paper:stack=2:least_hir=1"
POLICIES = {
    "lru": "LRU",
    "fifo": "FIFO",
    "clock": "Clock",
    "lfu:history=resident": "LFU",
    "arc": "ARC",
    "2q": "TwoQ",
    "sieve": "Sieve",
    "s3fifo": "S3FIFO",
    LIRS: "LIRS",
    "slru": "SLRU",
    "belady": "Belady",
}
SINGLE_SIZES = [1000, 100_000]
TARGETS = [3, 8]
SWEEP_SIZES = [1000, 3000, 10_000, 30_000, 100_000]
CURVE_SIZES = [round(100 * 1000 ** (step / 19)) for step in range(20)]
# The peer's hash table is tried at these powers of 2 above the cache's size.
HEADROOMS = [0, 2, 4, 6]

Counts = dict[tuple[str, int], int]


class Comparison:
    def __init__(self, needodds: str, trace: Path) -> None:
        self.needodds, self.trace = needodds, trace
        self.our_counts: Counts = {}
        self.peer_counts: Counts = {}
        self.headrooms: dict[tuple[str, int], int] = {}

    def ours(self, policies: list[str], sizes: list[int], threads: int = 1) -> Run:
        options = ["--policy", ",".join(policies), "--size", ",".join(map(str, sizes))]
        options += ["--threads", str(threads), "--format", "csv"]
        result = run([self.needodds, "simulate", str(self.trace), *options])
        for row in csv.DictReader(line for line in result.lines if "," in line):
            self.our_counts[row["policy"], int(row["size"])] = int(row["misses"])
        return result

    def peer(self, policies: list[str], sizes: list[int], headroom: int | None = None) -> Run:
        """Without a headroom, each run takes the best that was found at the nearest size."""
        cells = [(policy, size) for policy in policies for size in sizes]
        runs = []
        for policy, size in cells:
            nearest = min(SINGLE_SIZES, key=lambda other: max(other / size, size / other))
            room = self.headrooms[policy, nearest] if headroom is None else headroom
            runs.append(f"{POLICIES[policy]},{size},{size.bit_length() + room}")
        script = str(Path(__file__).with_name("peer.py"))
        result = run([sys.executable, script, str(self.trace), *runs])
        misses = [int(line) for line in result.lines if line.strip().isdigit()]
        self.peer_counts.update(zip(cells, misses, strict=True))
        return result

    def single_runs(self, policies: list[str]) -> None:
        for policy in policies:
            for size, target in zip(SINGLE_SIZES, TARGETS, strict=True):
                # By turns and as often, so that a change in the machine's speed falls on both.
                turns = [
                    (self.peer([policy], [size], room).cpu, room, self.ours([policy], [size]).cpu)
                    for room in HEADROOMS
                ]
                peer, self.headrooms[policy, size], _ = min(turns)
                report(f"{policy.split(':')[0]} at {size:,}", peer, min(turn[2] for turn in turns), target)

    def check_counts(self) -> None:
        records = struct.iter_unpack("<4xQ12x", self.trace.read_bytes())
        requests = array("Q", (item for (item,) in records))
        direct = {"s3fifo": plain.s3fifo, LIRS: plain.lirs}
        differing = 0
        for (policy, size), peer in self.peer_counts.items():
            ours = self.our_counts[policy, size]
            if ours == peer:
                continue
            differing += 1
            both = (direct[policy](requests, size, departs) for departs in (False, True))
            if policy not in direct or list(both) != [ours, peer]:
                sys.exit(f"{policy} at {size:,}: {ours:,} misses against the peer's {peer:,}")
            print(f"{policy} at {size:,}: {ours:,} against {peer:,}, both as bench/plain.py has them")
        print(f"The other {len(self.peer_counts) - differing} miss counts are equal.")


def report(what: str, peer: float, ours: float, target: int) -> None:
    ratio = peer / ours
    print(f"{what:34}{peer:8.2f}{ours:10.2f}{ratio:7.1f}x{target:7}x  {verdict(ratio >= target)}")


def write_real_trace(path: Path) -> None:
    """The data set `cloudphysics` 88 times over, which makes 10M requests. The turns go round 16 disks."""
    cache = Path(os.environ.get("NEEDODDS_CACHE", "data"))
    sample = (cache / "cloudphysics" / "cloudPhysicsIO.oracleGeneral.bin").read_bytes()
    records = list(struct.iter_unpack("<IQIq", sample))
    with path.open("wb") as file:
        for turn in range(88):
            disk = turn % 16 << 40
            file.write(
                b"".join(struct.pack("<IQIq", turn, disk + record[1], record[2], -1) for record in records)
            )


def main(needodds: str, scratch: Path) -> None:
    trace, policies = scratch / "zipf.bin", list(POLICIES)
    generate = [needodds, "generate", str(trace), "--force", "--items", "1M", "--alpha", "1", "--requests"]
    both = Comparison(needodds, trace)
    try:
        run([*generate, "10M", "--scatter"])
        print(f"The peer takes {min(both.peer([], []).cpu for _ in range(3)):.2f} s to start.")
        print(f"{'CPU seconds, with scattered ids':34}{'peer':>8}{'needodds':>10}{'ratio':>8}{'target':>8}")
        both.single_runs(policies)
        peer = both.peer(policies, SWEEP_SIZES).cpu
        turns = [[both.ours(policies, SWEEP_SIZES, n) for n in (1, 2)] for _ in range(3)]
        one, two = (sorted(runs, key=lambda run: run.wall)[1] for runs in zip(*turns, strict=True))
        report("all policies at five sizes", peer, one.cpu, 10)
        curves = both.peer(["lru"], CURVE_SIZES).cpu, both.ours(["lru"], CURVE_SIZES).cpu
        report("lru at 20 sizes", *curves, 20)
        gain = one.wall / two.wall
        print(f"Two threads against one on the sweep: {gain:.2f}x  {verdict(gain >= 1.7)}")
        both.check_counts()

        print("With ranks for ids, which need no hashing")
        run([*generate, "10M"])
        Comparison(needodds, trace).single_runs(["lru"])

        print("With a real trace")
        run([needodds, "data", "fetch", "cloudphysics"])
        write_real_trace(trace)
        real = Comparison(needodds, trace)
        real.single_runs(["lru", "arc", "sieve", "s3fifo"])
        real.check_counts()
    finally:
        trace.unlink(missing_ok=True)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
