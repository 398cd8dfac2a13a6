"""libCacheSim as a process of its own: `peer.py TRACE POLICY,SIZE,HASHPOWER...` prints each run's misses."""

import sys

import libcachesim


def main(trace: str, runs: list[str]) -> None:
    for run in runs:
        policy, size, hashpower = run.split(",")
        reader = libcachesim.TraceReader(
            trace,
            libcachesim.TraceType.ORACLE_GENERAL_TRACE,
            libcachesim.ReaderInitParam(ignore_obj_size=True),
        )
        cache = getattr(libcachesim, policy)(int(size), hashpower=int(hashpower))
        miss_ratio, _ = cache.process_trace(reader)
        print(round(miss_ratio * reader.get_num_of_req()))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
