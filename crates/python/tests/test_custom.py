"""Policies and models of the user's own, and stopping long work."""

import collections
import signal
import threading
import time

import needodds
import numpy as np
import pytest


class Fifo(needodds.Policy):
    def __init__(self):
        self.queue = collections.deque()

    def hit(self, item, now):
        pass

    def admit(self, item, now):
        self.queue.append(item)

    def evict(self, now):
        return self.queue.popleft()


@needodds.model(d=(0.792, 0, 10))
def powers(ages, d):
    return (ages**-d).sum(axis=1)


def test_a_policy_counts_as_the_same_built_in_one_does(events):
    misses = needodds.simulate(events, [Fifo(), "fifo"], [4, 16, "20%"])
    assert misses["policy"].to_list() == ["Fifo"] * 3 + ["fifo"] * 3
    assert misses[:3].drop("policy").equals(misses[3:].drop("policy"))
    curves = needodds.curves(events, [Fifo(), "fifo"], 8, window=20)
    custom, ours = (curves.filter(subject=name).drop("subject") for name in ("Fifo", "fifo"))
    assert custom.height > 20 and custom.equals(ours)


def test_a_policy_that_takes_one_of_our_names_is_still_itself(events):
    policy, sizes = Fifo(), [2, 4, 8, 16, 32]
    policy.name, policy.trace = "lru", needodds.load(events)
    assert needodds.simulate(events, policy, sizes)["hits"].equals(
        needodds.simulate(events, "fifo", sizes)["hits"]
    )
    with pytest.raises(needodds.Error, match="two are called `lru`"):
        needodds.simulate(events, [policy, "lru"], 4)


@pytest.mark.parametrize(
    "evict, error, message",
    [
        (
            lambda self, now: 10**6,
            needodds.Error,
            "evicted item 1000000 at request 2, which is not in the cache",
        ),
        (lambda self, now: 0, needodds.Error, "evicted item 0 at request 3"),
        (lambda self, now: None, needodds.Error, "named no item"),
        (lambda self, now: -1, needodds.Error, "evicted -1"),
        (lambda self, now: 1 / 0, ZeroDivisionError, "division"),
    ],
)
def test_a_faulty_policy_is_an_exception(evict, error, message):
    with pytest.raises(error, match=message):
        needodds.simulate(range(9), [type("Bad", (Fifo,), {"evict": evict})(), "lru"], 2)


def test_a_model_fits_as_the_same_built_in_one_does_and_in_batches(events):
    calls = []

    @needodds.model(d=(0.792, 0, 10))
    def counted(ages, d):
        calls.append(len(ages))
        return powers.strength(ages, d)

    fit = needodds.fit(events, [counted, "actr"], window=20)
    for table, columns in [
        (fit.scores, ["log_loss", "log_loss_low", "auc_high"]),
        (fit.parameters, ["estimate", "estimate_low", "estimate_high"]),
    ]:
        custom, ours = (table.filter(model=name).select(columns).to_numpy() for name in ("counted", "actr"))
        np.testing.assert_allclose(custom, ours, rtol=1e-3)
    assert np.mean(calls) > 50
    for window in 20, "all":
        custom, ours = (
            needodds.predict(events, fit.fitted[name], "uses", window) for name in ("counted", "actr")
        )
        np.testing.assert_allclose(custom["log_odds"].to_numpy(), ours["log_odds"].to_numpy(), atol=1e-3)


def test_a_parameter_that_is_given_is_not_fitted(events):
    fit = needodds.fit(events, [powers.given(d=1).given(d=0.5), powers], window=20, resamples=100)
    assert fit.parameters.filter(model="powers:d=0.5")["parameter"].to_list() == ["scale"]


@pytest.mark.parametrize(
    "strength, error, message",
    [
        (lambda ages: ages[:, 0] * np.nan, needodds.Error, "gave the strength nan for the ages"),
        (lambda ages: -ages[:, 0], needodds.Error, "at least 0"),
        (lambda ages: ages.sum(), needodds.Error, "one strength for each"),
        (lambda ages: {}["mine"], KeyError, "mine"),
    ],
)
def test_a_faulty_model_is_an_exception(events, strength, error, message):
    for function in needodds.fit, needodds.predict:
        with pytest.raises(error, match=message):
            function(events, needodds.model()(strength), window=20)


def test_no_strength_differs_from_no_history():
    never = needodds.model()(lambda ages: 0 * ages[:, 0])
    assert needodds.predict([1, 1], never, "uses")["log_odds"].to_list() == [None, -100]


def test_impossible_bounds_are_refused(events):
    with pytest.raises(needodds.Error, match="finite bounds for `d`"):
        needodds.fit(events, needodds.model(d=(5, 0, 1))(powers.strength), window=20)


def test_other_threads_run_during_long_work_and_ctrl_c_stops_it():
    trace = needodds.load("simulated")
    # The timer's thread needs the GIL, and the fit would take minutes.
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        needodds.fit(trace, ["anderson-milson", "anderson-milson:law=power"], window=300)
    assert needodds.simulate(trace, "lru", 8).height == 1


def test_ctrl_c_stops_a_policy_for_good():
    hits = []

    class Endless(Fifo):
        def hit(self, item, now):
            hits.append(now)
            if len(hits) == 1:
                signal.raise_signal(signal.SIGINT)
            time.sleep(0.01)

    with pytest.raises(KeyboardInterrupt):
        needodds.simulate([1] * 100_000, Endless(), 2)
    stopped_at = len(hits)
    time.sleep(0.2)
    assert len(hits) <= stopped_at + 1
