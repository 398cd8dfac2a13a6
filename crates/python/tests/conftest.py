import numpy as np
import pandas as pd
import pytest


@pytest.fixture(autouse=True)
def sandbox(tmp_path, monkeypatch):
    """A folder of its own, cut off from the network and from real data."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NEEDODDS_OFFLINE", "1")
    monkeypatch.setenv("NEEDODDS_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("NEEDODDS_MIRROR", raising=False)


@pytest.fixture
def events(sandbox):
    """90 days of bursty uses, which are in `events.csv` too."""
    rng, rows = np.random.default_rng(1), []
    age = rng.exponential(20, size=150)
    for day in pd.date_range("2024-01-01", periods=90):
        age = np.where(rng.random(150) < 0.05, 1, age + 1)
        rows += [(day, f"w{item}") for item in np.flatnonzero(rng.random(150) < 0.6 / age)]
    frame = pd.DataFrame(rows, columns=["date", "item"])
    frame.to_csv("events.csv", index=False)
    return frame
