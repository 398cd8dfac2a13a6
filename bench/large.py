"""Whole commands on large inputs: `large.py NEEDODDS SCRATCH [PART]...`. Run it with `make bench`."""

import datetime
import itertools
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from process import Run, run, verdict


def report(what: str, result: Run, seconds: float | None = None, mebibytes: float | None = None) -> None:
    met = result.wall <= (seconds or result.wall) and result.mebibytes <= (mebibytes or result.mebibytes)
    print(f"{what}: {result.wall:.1f} s, {result.cpu:.1f} CPU s, {result.mebibytes:,.0f} MiB  {verdict(met)}")


def zipf(items: int) -> list[float]:
    return list(itertools.accumulate(1 / rank for rank in range(1, items + 1)))


def stream(needodds: str, folder: Path) -> None:
    """Ten million requests, a hundred times over."""
    rng = random.Random(1)
    ids = [f"{rng.getrandbits(48)}\n" for _ in range(1_000_000)]
    weights, text = zipf(len(ids)), folder / "ids.txt"
    with text.open("w") as file:
        for _ in range(100):
            file.writelines(rng.choices(ids, cum_weights=weights, k=100_000))
    with subprocess.Popen(["cat", *[str(text)] * 100], stdout=subprocess.PIPE) as pipe:
        result = run([needodds, "simulate", "-", "--policy", "lru,s3fifo", "--size", "100000"], pipe.stdout)
    if "1000000000" not in result.lines[-1]:
        sys.exit("".join(result.lines))
    report("A billion piped lines, through lru and s3fifo", result, mebibytes=1024)


def fit(needodds: str, folder: Path) -> None:
    rng, headlines = random.Random(1), folder / "headlines.csv"
    words = [f"w{rank}" for rank in range(240_000)]
    weights = zipf(len(words))
    with headlines.open("w") as file:
        file.write("date,headline\n")
        for day in range(9100):
            date = datetime.date(2000, 1, 1) + datetime.timedelta(day)
            for _ in range(176):
                file.write(f"{date},{' '.join(rng.choices(words, cum_weights=weights, k=10))}\n")
    result = run([needodds, "fit", str(headlines), "--model", "gpe"])
    report("fit --model gpe on 16M words over 9,100 days", result, seconds=60, mebibytes=2048)


def prefetch(needodds: str, folder: Path) -> None:
    rng, catalogue, profiles = random.Random(1), folder / "objects.csv", folder / "users.profile"
    with catalogue.open("w") as file:
        file.write("id,size,kind,city,price\n")
        for number in range(200_000):
            kind, size = rng.randrange(20), 1 + int(rng.lognormvariate(9, 1.3))
            file.write(f"k{kind}/{number},{size},kind{kind},city{rng.randrange(50)},{rng.randrange(500)}\n")
    with profiles.open("w") as file:
        for user in range(96):
            kinds, city = rng.sample(range(20), 4), rng.randrange(50)
            domains = [
                f'MATCH "k{kinds[0]}/*"',
                f'WHERE kind = "kind{kinds[1]}" AND price <= {rng.randrange(500)}',
                f'WHERE kind = "kind{kinds[2]}" AND city = "city{city}"',
                f'WHERE city = "city{city}" AND price > {rng.randrange(500)}',
                f'WHERE kind = "kind{kinds[3]}"',
            ]
            file.write(f"PROFILE User{user}\n")
            file.writelines(f"DOMAIN D{at} = {domain}\n" for at, domain in enumerate(domains))
            for at in range(5):
                worth = f"UPTO({rng.randint(1, 50)}, {rng.randint(5, 30)}, {rng.randrange(5)})"
                file.write(f"UTILITY D{at} = {f'IF #D0 > 0 THEN {worth} ELSE 0' if at % 2 else worth}\n")
            file.write("END\n")
    result = run([needodds, "prefetch", str(profiles), "--catalogue", str(catalogue), "--size", "100MB"])
    report("prefetch with 96 profiles over 200,000 objects", result, seconds=3)


if __name__ == "__main__":
    parts = {"stream": stream, "fit": fit, "prefetch": prefetch}
    for part in sys.argv[3:] or parts:
        with tempfile.TemporaryDirectory(dir=sys.argv[2]) as scratch:
            parts[part](sys.argv[1], Path(scratch))
