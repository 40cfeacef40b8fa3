"""The cohort model against the multi-state life table of vivarium_public_health.

Both follow the same cohorts through the same diseases and years, in a model that both can express,
and must agree. docs/benchmarks.md says what is equal and what is not.
"""

import hashlib
import os
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pooch

from benchmarks.figure import ONE_THREAD, Figure, Invalid, alone, best_time, timed
from hale.cohort.conventions import PAPER
from hale.cohort.epidemiology import COHORT
from hale.cohort.equations import follow
from hale.cohort.lives import Valuation, live
from hale.cohort.rates import Rates
from hale.cohort.study import COHORTS
from hale.cohort.valuation import additive
from hale.datasets.dutch.folders import load

HERE = Path(__file__).parent
DRAWS = [1, 500]  # one run, and as many cohorts as in the cohort benchmark
AGREEMENT, TARGET = 0.01, 100


@dataclass(frozen=True)
class Timing:
    setup: float
    stepping: float
    answer: np.ndarray  # LE and HALE by cohort, sex and draw; the cohorts without disease come last


def environment():
    """The Python of the peer's environment, which is made in the user's cache on first use."""
    requirements = HERE / "peer-requirements.txt"
    key = hashlib.sha256(requirements.read_bytes() + sys.version.encode()).hexdigest()[:12]
    cache = Path(os.environ.get("HALE_CACHE") or pooch.os_cache("hale")).expanduser().absolute()
    folder = cache / f"peer-{key}"
    python, finished = folder / "bin" / "python", folder / "installed"
    if not finished.exists():
        print(f"Installing the peer into {folder} ...", file=sys.stderr)
        timed(sys.executable, "-m", "venv", "--clear", folder)
        timed(python, "-I", "-m", "pip", "install", "--quiet", "-r", requirements)
        finished.touch()
    return python


def shared_inputs(lives, draws):
    """The book's rates for its three cohorts, and a random factor for each disease and draw."""
    rates, population = lives.rates, lives.population
    incidence = rates.incidence.copy()
    incidence[0] = 0  # the peer leaves diseases as they are in its first year
    healthy = incidence[:, :, :1]
    by_age = {
        "ages": np.array(population.ages),
        "incidence": healthy,
        "risk": np.divide(incidence, healthy, out=np.ones_like(incidence), where=healthy > 0),
        "remission": rates.remission,
        "mortality": rates.excess_mortality,
        "morbidity": population.related.dutch_weight,
        "other_mortality": rates.other_mortality,
    }
    factors = np.random.default_rng(2006).lognormal(0, 0.1, (incidence.shape[1], draws))
    return by_age | {"sexes": np.array(population.sexes), "draws": factors}


def paired_rates(inputs, draws):
    """The three cohorts, then a twin of each without disease, as the peer always runs two."""
    incidence, other = inputs["incidence"] * inputs["risk"], inputs["other_mortality"]
    return Rates(
        first_prevalence=np.zeros_like(inputs["remission"][:1]),
        incidence=np.concatenate([incidence, 0 * incidence], COHORT) * draws[:, None, None],
        case_fatality=np.zeros((len(other), 1, 1, 1, 1)),
        remission=inputs["remission"],
        excess_mortality=inputs["mortality"],
        attributed_mortality=inputs["mortality"],
        other_mortality=np.concatenate([other, 0 * other + other[:, :, :1]], COHORT),
    )


def with_hale(draws):
    """The inputs, and hale's timing on them."""
    lives = live(load().population, COHORTS, PAPER)
    inputs = shared_inputs(lives, draws)
    lives = replace(lives, valuation=Valuation(additive, unrelated=False))

    def step():
        followed = replace(lives, rates=rates, course=follow(rates, PAPER))
        return np.stack([followed.le[0, 0], followed.hale[0, 0]], -1)

    setup, rates = best_time(lambda: paired_rates(inputs, inputs["draws"]))
    return inputs, Timing(setup, *best_time(step))


def with_peer(python, inputs):
    with TemporaryDirectory() as folder:
        source, target = Path(folder, "inputs.npz"), Path(folder, "answer.npz")
        np.savez(source, **inputs)
        timed(python, "-I", HERE / "peer_model.py", source, target, **ONE_THREAD)
        found = dict(np.load(target))
    sums = found["sums"].reshape(len(COHORTS), len(inputs["sexes"]), -1, 4)
    answer = np.concatenate([sums[..., :2], sums[..., 2:]])
    return Timing(float(found["setup"]), float(found["stepping"]), answer)


def compare(ours, theirs):
    """The figures for one size, if both gave the same answer for every cohort."""
    gap = np.abs(ours.answer - theirs.answer).max()
    if not gap <= AGREEMENT:
        raise Invalid(f"hale and the peer differ by {gap:.3f} years.")
    size = f"{ours.answer[..., 0].size:,} cohorts"
    yield Figure(
        f"Speed ÷ the peer's, {size}: stepping",
        theirs.stepping / ours.stepping,
        f"{ours.stepping:.3g} s, {theirs.stepping:.0f} s; gap {gap:.4f} years",
        at_least=TARGET,
    )
    yield Figure(
        "The same with setup",
        (theirs.setup + theirs.stepping) / (ours.setup + ours.stepping),
        f"setup {ours.setup:.2g} s, {theirs.setup:.1f} s",
    )


def measure():
    python = environment()
    times = []
    for draws in DRAWS:
        inputs, ours = alone(with_hale, draws)
        theirs = with_peer(python, inputs)
        yield from compare(ours, theirs)
        times.append([ours.stepping, theirs.stepping])
    our_step, their_step = np.subtract(times[1], times[0])
    yield Figure(
        "Speed ÷ the peer's, for each further cohort",
        their_step / our_step,
        f"{our_step:.2g} s, {their_step:.0f} s more for the larger batch",
    )
