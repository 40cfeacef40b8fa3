"""Time the fit of transition rates against R's msm, and see how it grows with the panel."""

import subprocess

import numpy as np
import pandas as pd

import hale
from benchmarks.figure import Figure, Invalid, alone, best_time, has_r_package, memory, own_peak

MOVES = [(1, 2), (1, 4), (2, 1), (2, 3), (2, 4), (3, 2), (3, 4)]
# msm's own defaults stop short of the maximum, so its time is also taken with these.
IN_R = """
suppressMessages(library(msm))
cav$a <- cav$age - 50
q <- rbind(c(0, .25, 0, .25), c(.166, 0, .166, .166), c(0, .25, 0, .25), c(0, 0, 0, 0))
fitted <- function(control) {
  took <- system.time(fit <- msm(state ~ age, subject = PTNUM, data = cav, qmatrix = q,
    deathexact = 4, covariates = ~a, center = FALSE, method = "BFGS", control = control))
  c(sum(took[1:2]), -fit$minus2loglik / 2, fit$estimates[8:14])
}
usual <- fitted(list(fnscale = 4000, maxit = 10000))
cat(sprintf("%.12g", c(usual[1], fitted(list(fnscale = 1000, reltol = 1e-14, maxit = 10000)))))
"""


def transplants():
    panel = hale.datasets.heart_transplants()
    panel["state"] = panel["state"].cat.codes + 1
    seconds, fit = best_time(
        lambda: hale.multistate.fit_rates(panel, dead=4, transitions=MOVES, advance_age=False)
    )
    return seconds, fit.log_likelihood, fit.coefficients().query("term == 'age'")["coefficient"]


def many(size):
    """Transplant patients drawn with replacement, with their ages shifted so that no two agree."""
    random, panel = np.random.default_rng(1), hale.datasets.heart_transplants()
    drawn = pd.DataFrame({"id": random.choice(panel["id"].unique(), size), "new": range(size)})
    rows = drawn.assign(shift=random.random(size)).merge(panel, on="id")
    rows = rows.assign(id=rows["new"], age=rows["age"] + rows["shift"])
    moves = [tuple(panel["state"].cat.categories[[a - 1, b - 1]]) for a, b in MOVES]
    return best_time(lambda: hale.multistate.fit_rates(rows, transitions=moves), 1)[0], own_peak()


def measure():
    if has_r_package("msm"):
        seconds, likelihood, slopes = alone(transplants)
        said = subprocess.check_output(["Rscript", "-"], input=IN_R, text=True)
        usual, exact, theirs, *their_slopes = map(float, said.split())
        if abs(likelihood - theirs) > 1e-4 or np.abs(slopes - their_slopes).max() > 1e-4:
            raise Invalid("The likelihood or an effect of age differs from msm's.")
        measured = f"{seconds:.2f} s, {exact:.1f} s"
        yield Figure("Speed ÷ R's `msm`, same estimates", exact / seconds, measured, at_least=20)
        yield Figure("The same at its default tolerance", usual / seconds, f"{usual:.1f} s")
    (shorter, _), (longer, peak) = (alone(many, size) for size in (10_000, 100_000))
    measured = f"{longer:.1f} s, {shorter:.1f} s"
    yield Figure("Time, 100,000 ÷ 10,000 people", longer / shorter, measured, at_most=12)
    yield memory("Peak at 100,000 people", peak)
