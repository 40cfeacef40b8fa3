# %% [markdown]
# # How sure are the Dutch results?
#
# An adviser is briefing a health minister. {doc}`The Dutch model <cohort_hale>`, under
# {glue:text}`conventions`, says that a man of 20 gains
# {glue:text}`gain` years in full health by never smoking, and has {glue:text}`change` in
# ill health. The minister asks: give or take how much?
#
# There are no intervals in {cite:t}`vanbaal2006`, so we make some. On our assumptions the gain is
# {glue:text}`gain_range` years, and the unhealthy years fall in {glue:text}`male_smoking` of our
# draws. That chance depends on the model's conventions too. You will learn how to carry doubt about
# inputs through a model, how to find the inputs that matter, and what such an interval leaves out.

# %% tags=["parameters"]
# How many sets of inputs to draw.
draws = 1200  # 500 to 20000
# The seed of the random numbers. The same seed gives the same draws.
seed = 2006  # 0 to 1000000
# Assumed doubt about each relative risk's excess over 1: the SD of its logarithm.
risk_sd = 0.2  # 0.01 to 0.5
# The same for each disease's frequency, excess mortality and registered deaths.
rate_sd = 0.1  # 0.01 to 0.3
# The same for the odds of each disability weight.
weight_sd = 0.2  # 0.01 to 1
# Assumed correlation between two diseases' errors in one kind of input.
correlation = 0.5  # 0 to 1
# The Dutch model's details: as we recommend, as in RIVM's program, or as in the paper's equations.
conventions = "recommended"  # recommended | program | paper
# A folder with RIVM's raw files, or with tables that replace the bundled ones.
inputs = ""  # folder

# %% tags=["hide-input"]
from dataclasses import replace

import numpy as np
import pandas as pd

from hale.cohort.conventions import CONVENTIONS
from hale.cohort.draws import Spread, draw_errors, with_errors
from hale.cohort.lives import Valuation, live
from hale.cohort.monte_carlo import (
    chance,
    filled_in,
    limits,
    unexplained,
    variance_shares,
)
from hale.cohort.sample import simulate
from hale.cohort.study import COHORTS, at_age, prevented
from hale.datasets.dutch import folders as netherlands
from hale.datasets.dutch.curves import results_on_rivm_files
from hale.publishing.chapters import cohort_figures, uncertainty_figures
from hale.publishing.chapters.cohort_words import (
    CONVENTION_NOTES,
    IN_WORDS,
    listing,
    out_of_four,
)
from hale.publishing.chapters.uncertainty_figures import family_name, of_draws
from hale.publishing.page import APPLIED, Column, Page
from hale.publishing.page.words import at_most, number, percent, years_more

data = netherlands.load(inputs)
page = Page("uncertainty", globals(), incidental=["inputs"] if data.exact else [])
page.notes(data.notes)
population, chosen = data.population, CONVENTIONS[conventions]
setting = f"{data.place}. {CONVENTION_NOTES[conventions]}"
MEN = ("male", "smoking")
FEW = 500  # draws in each side analysis


def span(low, high, signed=False):
    return f"{number(low, signed=signed)} to {number(high, signed=signed)}"


def with_limits(estimates, sample):
    """Each result at the undrawn inputs, with the limits of its draws."""
    parts = [limits(sample[name]).add_prefix(f"{name}_") for name in estimates]
    return pd.concat([estimates, *parts], axis=1)


page.quote(
    conventions=IN_WORDS[conventions],
    risk_sd=f"{risk_sd:g}",
    rate_sd=f"{rate_sd:g}",
    weight_sd=f"{weight_sd:g}",
    risk_range=" to ".join(number(1 + np.exp(z * risk_sd), 2) for z in (-1.96, 1.96)),
    correlation=f"{correlation:g}",
    diseases=len(population.related.names),
    draws=draws,
    few=FEW,
)

# %% [markdown]
# ## What we assume
#
# Draw every input at random from the values that it might have, run the model, and repeat. The
# middle 95% of the answers is the interval. This is a **Monte Carlo** analysis, which health
# economists call a probabilistic sensitivity analysis.
#
# :::{important}
# Our inputs come without {term}`standard errors <standard error>`, so **the distributions are our
# assumptions**. Every interval and chance below means "if the inputs are this uncertain". They are
# not confidence intervals from data. Quote them with the assumptions, which are this chapter's
# parameters.
# :::
#
# We multiply each input by $e^{\sigma z}$, where $z$ is a standard normal number. The input is then
# as likely to rise as to fall, and a $\sigma$ of 0.1 means a typical error of 10%.
#
# - **Relative risks**, $\sigma$ = {glue:text}`risk_sd`. We multiply the excess over 1, so a risk of
#   2 has a 95% range of {glue:text}`risk_range`. For comparison, the Danish study's upper limits
#   imply 0.18 for heavy smokers and 0.26 for moderate ones.
# - **Disease rates**, $\sigma$ = {glue:text}`rate_sd`. A disease that is related to a risk factor
#   has three errors: in its frequency (incidence and the {term}`odds` of prevalence together), its
#   excess mortality, and its registered deaths. An unrelated disease has only the first.
# - **Disability weights**, $\sigma$ = {glue:text}`weight_sd`. We multiply the {term}`odds`
#   $w_j/(1 - w_j)$, so that no weight can pass 1.
#
# One error serves all ages and both sexes. We take the rest as exact: deaths from all causes, the
# shares of the risk classes, {term}`remission` and deaths at onset.
#
# Inputs of one kind form a **family**, such as the weights of the {glue:text}`diseases` related
# diseases. A panel that rates one disease too harshly has probably done so for others. So each
# disease $j$ gets part of its error from the family, and part of its own:
#
# $$
# z_j = \sqrt{\rho}\; z_\text{family} + \sqrt{1 - \rho}\; z_{j,\text{own}}.
# $$ (shared-error)
#
# Any two members then have the correlation $\rho$, here {glue:text}`correlation`. Different
# families are independent.
#
# `draw_errors` gives $\sigma z$ for every input and draw. Here is what the first draw does to the
# relative risk of death of a man of 60 who smokes.

# %%
spread = Spread(risk_sd, rate_sd, weight_sd, correlation)
errors = draw_errors(population, spread, draws, seed)

smoking = population.factors["smoking"]
# The axes are age, disease, class, sex and draw.
at = (60 - 20, 0, smoking.classes.index("current"), 0, 0)
risk, times = smoking.death_risk[at], np.exp(errors["death_risk", "smoking"][0, 0])
first = with_errors(population, {family: e[:, :1] for family, e in errors.items()})
print(f"By hand: 1 + {risk - 1:.3f} × {times:.3f} = {1 + (risk - 1) * times:.2f}")
print(f"From hale: {first.factors['smoking'].death_risk[at]:.2f}")

# %% [markdown]
# ## Run the model on every draw
#
# Each draw goes through the whole model. The population's death rate is fixed, so a higher risk for
# smokers also means lower rates for never smokers. For later, we also value the same lives in two
# other ways.

# %%
valuations = {
    "depression once": Valuation(repeats=False),
    "related only": Valuation(unrelated=False),
}
sample = simulate(population, errors, chosen, valuations)
print(f"{draws:,} draws, of which {len(sample.refused):,} are impossible")

# %% [markdown]
# Inputs that are each plausible can be impossible together. The model refuses a draw in which the
# diseases would cause more deaths than a risk class has in all. We leave such draws out, and ask
# below what that costs. {glue:text}`too_many`

# %% tags=["hide-input"]
kept = draws - len(sample.refused)
basis = f"{setting} From {kept:,} possible draws of assumed distributions."
page.save(sample.results, "uncertainty-draws")
was_refused = pd.Index(range(draws), name="draw").isin(sample.refused)
page.save(
    pd.DataFrame(
        {"refused": was_refused}
        | {"_".join(family): np.exp(e.mean(axis=0)) for family, e in errors.items()}
    ).rename_axis("draw"),
    "uncertainty-multipliers",
)
lives = live(population, COHORTS, chosen)
estimates = at_age(lives)
levels = with_limits(estimates, sample.results)
page.table(
    levels,
    "uncertainty-levels",
    rows="Cohort",
    columns={
        "le": Column("LE", interval=True),
        "hale": Column("HALE", interval=True),
        "unhealthy": Column("LE − HALE", interval=True),
    },
    evidence=APPLIED,
    caption="Years at 20 with the inputs as they are, and the middle 95% of the draws. "
    f"{basis}",
)

# %% [markdown]
# ## Subtract within each draw
#
# It is tempting to compare two of those intervals and see whether they overlap. But a draw that
# makes back pain worse makes it worse for every cohort. Such errors largely cancel in a difference,
# provided that we subtract **within each draw**. To see how much that matters, we also subtract
# the wrong way, by matching each smoker with the healthy-living man of another draw.

# %%
men = sample.results["unhealthy"].loc["male"].unstack("cohort")
paired = men["healthy"] - men["smoking"]
unpaired = np.roll(men["healthy"], 1) - men["smoking"]
for name, years in {"Same draw": paired, "Another draw": unpaired}.items():
    low, high = years.quantile([0.025, 0.975])
    print(f"{name}: prevention adds {low:+.1f} to {high:+.1f} unhealthy years")

# %% [markdown]
# `prevented` pairs every result in this way: the healthy-living cohort minus a risk cohort.

# %%
changes = prevented(sample.results)

# %% tags=["hide-input"]
gains = with_limits(prevented(estimates), changes)
page.table(
    gains,
    "uncertainty-prevention",
    rows="Cohort",
    columns={
        "le": Column("LE", signed=True, interval=True),
        "hale": Column("HALE", signed=True, interval=True),
        "unhealthy": Column("LE − HALE", 2, signed=True, interval=True),
    },
    evidence=APPLIED,
    caption="Years that prevention adds at 20, with the middle 95% of the paired draws. "
    f"{basis}",
)
his = gains.loc[MEN]
page.quote(
    gain=his["hale"],
    gain_range=span(his["hale_low"], his["hale_high"]),
    change=years_more(his["unhealthy"]),
    sure_gain=out_of_four((gains["hale_low"] > 0).sum()),
    open_sign=out_of_four(
        ((gains["unhealthy_low"] < 0) & (gains["unhealthy_high"] > 0)).sum()
    ),
    all_changes=span(
        gains["unhealthy_low"].min(), gains["unhealthy_high"].max(), signed=True
    ),
    hale_error=at_most(gains["hale_error"].max()),
    unhealthy_error=at_most(gains["unhealthy_error"].max()),
)

# %% [markdown]
# The interval for the gain in HALE lies above zero in {glue:text}`sure_gain` comparisons. That is
# no test of whether prevention helps: our draws change the size of an excess risk, and never its
# sign. The interval for unhealthy years includes zero in {glue:text}`open_sign`. Together, the four
# intervals run from {glue:text}`all_changes` years.
#
# ## How likely is compression?
#
# Prevention brings **absolute compression** if the unhealthy years fall, and **relative
# compression** if their share of life falls. The chance of each is the share of draws that have it.

# %%
absolute = chance(changes["unhealthy"] < 0)
relative = chance(changes["unhealthy_share"] < 0)

# %% tags=["hide-input"]
chances = {f"{s}_{c}": of_draws(p) for (s, c), p in absolute["share"].items()}
page.figure(
    uncertainty_figures.histograms(changes["unhealthy"]),
    "uncertainty-compression",
    evidence=APPLIED,
    caption="The change in LE − HALE at 20, draw by draw. Left of the line is absolute "
    f"compression. {basis}",
    alt=f"Four histograms. For smoking, {chances['male_smoking']} of men's draws and "
    f"{chances['female_smoking']} of women's lie below zero. For obesity, "
    f"{chances['male_obese']} and {chances['female_obese']} do.",
)
kinds = {"absolute": absolute, "relative": relative}
page.table(
    pd.concat(
        [
            100 * table.set_axis([kind, f"{kind}_low", f"{kind}_high"], axis=1)
            for kind, table in kinds.items()
        ],
        axis=1,
    ),
    "uncertainty-chances",
    rows="Cohort",
    columns={k: Column(f"{k.capitalize()} (% of draws)", interval=True) for k in kinds},
    evidence=APPLIED,
    caption="The chance of compression. The small print is the 95% range of the Monte Carlo "
    f"error alone. {basis}",
)
refusals = "In this run every draw was possible."
if sample.refused:
    whole = {m: filled_in(changes[m], errors) for m in ("hale", "unhealthy")}
    moved = pd.concat(limits(whole[m]) - limits(changes[m]) for m in whole)
    turned = chance(whole["unhealthy"] < 0)["share"] - absolute["share"]
    refusals = (
        f"The impossible draws, {len(sample.refused):,} in this run, are no random selection. "
        "Whatever they might have given, they could move no chance by more than "
        f"{at_most(100 * len(sample.refused) / draws, 1)} points. If we guess their results from "
        "the next section's regression, a chance of absolute compression moves by at most "
        f"{at_most(100 * turned.abs().max(), 1)} points, and those limits by at most "
        f"{at_most(moved[['low', 'high']].abs().max(axis=None))} years. The file "
        "results/uncertainty-multipliers.csv marks them, beside each family's mean multiplier."
    )
too_many = (
    "So many are impossible here that the rest no longer have the stated distributions."
)
page.quote(
    too_many=too_many if len(sample.refused) > draws / 10 else "",
    **chances,
    refusals=refusals,
    kept=kept,
    least_relative=of_draws(relative["share"].min()),
    chance_error=at_most(100 * (absolute["high"] - absolute["low"]).max() / 2, 1),
)

# %% [markdown]
# Not smoking brings absolute compression in {glue:text}`male_smoking` of the draws for men and
# {glue:text}`female_smoking` for women. For not being obese, the figures are
# {glue:text}`male_obese` and {glue:text}`female_obese`. These chances only weigh a small result
# against the doubt that we assumed: a smaller $\sigma$ would push each towards 0 or 100%.
#
# The lowest of the four chances of relative compression is {glue:text}`least_relative`. That is an
# easier test: a longer life with the same unhealthy years passes it.
#
# ### Were there enough draws?
#
# Another seed would give slightly different figures. That is the **Monte Carlo error**. For a
# chance $\pi$ from $M$ draws, its 95% margin is about
#
# $$
# 1.96 \sqrt{\pi\,(1 - \pi)/M}.
# $$ (monte-carlo-error)
#
# With {glue:text}`kept` draws, that is at most {glue:text}`chance_error` percentage points for
# absolute compression. It is about {glue:text}`hale_error` years for the limits of the gain in
# HALE, and {glue:text}`unhealthy_error` for those of the change in unhealthy years. More draws
# shrink these margins. They do not narrow the intervals, which only better knowledge of the inputs
# can do.
#
# {glue:text}`refusals`
#
# ## Which inputs matter?
#
# We know every error in every draw, so we can regress a result on all of them. Each family then
# accounts for a share of the result's variance.

# %%
named = {family_name(family): e for family, e in errors.items()}
shares = {m: variance_shares(changes[m], named) for m in ("hale", "unhealthy")}

# %% tags=["hide-input"]
by_family = pd.concat(
    {m: 100 * s.rename_axis(columns="family").stack() for m, s in shares.items()},
    axis=1,
).reorder_levels(["family", "sex", "cohort"])
page.save(by_family, "uncertainty-variance")
leaders = {m: table.loc[MEN].nlargest(2) for m, table in shares.items()}
top = {m: f"“{two.index[0]}” ({percent(two.iloc[0])})" for m, two in leaders.items()}
figure = cohort_figures.dots(
    {"Gain in HALE": by_family["hale"], "Change in LE − HALE": by_family["unhealthy"]},
    "% of the variance",
    joined=False,
)
figure.axes[1].sharex(figure.axes[0])
figure.axes[0].set_xlim(-4, 100)
figure.set_layout_engine("constrained", w_pad=0.15)  # long names run wider in SVG
for text in figure.axes[0].get_yticklabels():
    text.set_parse_math(False)  # a risk factor's name may be the user's
page.figure(
    figure,
    "uncertainty-variance",
    evidence=APPLIED,
    caption="Where the spread of the paired draws comes from. Shares a few points apart could "
    f"change places with another seed. {basis}",
    alt=f"Dots for each family of inputs. For men who smoke, the largest share is {top['hale']} "
    f"for the gain in HALE, and {top['unhealthy']} for the change in unhealthy years.",
)
page.quote(
    top_hale=top["hale"],
    top_unhealthy=top["unhealthy"],
    next_unhealthy=f"“{leaders['unhealthy'].index[1]}” "
    f"({percent(leaders['unhealthy'].iloc[1])})",
    unexplained=percent(max(unexplained(changes[m], errors).max() for m in shares)),
)

# %% [markdown]
# For men who smoke, the family that matters most to the gain in HALE is {glue:text}`top_hale`. For
# the change in unhealthy years it is {glue:text}`top_unhealthy`, followed by
# {glue:text}`next_unhealthy`. The regression's straight lines miss up to {glue:text}`unexplained`
# of a variance.
#
# Why should a risk of *death* bear on years of *illness*? The deadlier smoking is, the more years
# prevention adds, and they come in old age. But this ranking is as much an assumption as the
# intervals are. It reflects each family's $\sigma$, and that we drew risks of death and of disease
# independently. Exercise 3 links them.
#
# ## Errors that do not cancel
#
# If all {glue:text}`diseases` diseases had independent errors, some would be too high and some too
# low, and their sum would look precise. We repeat the first {glue:text}`few` draws with no
# correlation, and with complete correlation.

# %% tags=["hide-input", "fold-tables"]
widths = {}
for rho in sorted({0, correlation, 1}):
    results = sample.results.query("draw < @FEW")
    if rho != correlation:
        again = draw_errors(population, replace(spread, correlation=rho), FEW, seed)
        results = simulate(population, again, chosen).results
    added = prevented(results)
    series = {"level": results["hale"].xs("healthy", level="cohort")} | {
        f"{cohort}_{m}": added[m].xs(cohort, level="cohort")
        for m in ("hale", "unhealthy")
        for cohort in ("smoking", "obese")
    }
    widths[f"{rho:g}"] = pd.DataFrame(
        {name: limits(values).eval("high - low") for name, values in series.items()}
    ).assign(refused=FEW - len(results.index.unique("draw")))
widths = pd.concat(widths, names=["correlation"]).swaplevel()
page.table(
    widths,
    "uncertainty-correlation",
    rows="Correlation",
    columns={
        "level": "HALE, healthy living",
        "smoking_hale": "Gain in HALE: Smoking",
        "obese_hale": "Gain in HALE: Obesity",
        "smoking_unhealthy": "Change in LE − HALE: Smoking",
        "obese_unhealthy": "Change in LE − HALE: Obesity",
        "refused": Column("Impossible draws", 0),
    },
    evidence=APPLIED,
    caption=f"Widths of the 95% intervals under each correlation. Years. {setting} From the "
    f"possible ones among {FEW} draws, so a width may be off by about a tenth of itself, "
    "or more where many are impossible.",
)
for name in ("level", "smoking_hale"):
    page.quote(**{f"{name}_{rho}": widths[name]["male", rho] for rho in ("0", "1")})

# %% [markdown]
# For a healthy-living man's HALE, the interval is {glue:text}`level_0` years wide with independent
# errors and {glue:text}`level_1` with shared ones. For his gain over a smoker the widths are
# {glue:text}`smoking_hale_0` and {glue:text}`smoking_hale_1`. Correlation matters most where a
# result adds up many uncertain inputs. A risk of death is one input, with nothing to cancel
# against. Leaving correlation out is an assumption too: that it is zero.
#
# ## What no interval over inputs shows
#
# Every draw so far used one model. But {doc}`the conventions <../book/api/cohort>` were a choice:
# those that we recommend, the program's, or the paper's equations. So was what counts as ill
# health. RIVM's inputs hold three overlapping estimates of depression, which the last two sets all
# count. We now run every set, also with depression counted once, and then without the unrelated
# diseases altogether.

# %% tags=["hide-input"]
models, gain_ranges, left_out = {}, {}, {}
for name, rules in CONVENTIONS.items():
    run = sample
    if name != conventions:
        few = draw_errors(population, spread, FEW, seed)
        run = simulate(population, few, rules, valuations)
        left_out[name] = len(run.refused)
        ends = limits(prevented(run.results)["hale"]).loc[MEN]
        gain_ranges[name] = span(ends["low"], ends["high"])
    undrawn = live(population, COHORTS, rules)
    for which, valuation, results in [
        ("all diseases", Valuation(), run.results),
        *((which, v, run.revalued[which]) for which, v in valuations.items()),
    ]:
        if which == "depression once" and rules.no_repeats:
            continue
        drawn = prevented(results)["unhealthy"]
        estimate = prevented(at_age(replace(undrawn, valuation=valuation)))["unhealthy"]
        models[f"{name.capitalize()}, {which}"] = limits(drawn).assign(
            estimate=estimate,
            compression=chance(drawn < 0)["share"],
            refused=len(run.refused),
        )
models = pd.concat(models, names=["model"])
page.save(models, "uncertainty-models")
odds = models["compression"].map(of_draws)
switched = {
    cohort: listing(
        f"{odds[f'{name.capitalize()}, all diseases', 'male', cohort]} under {words}"
        for name, words in IN_WORDS.items()
    )
    for cohort in ("smoking", "obese")
}
impossible = listing(f"{count} under “{name}”" for name, count in left_out.items())
page.figure(
    uncertainty_figures.intervals(models),
    "uncertainty-models",
    evidence=APPLIED,
    caption="The change in LE − HALE at 20 in eight models, with the middle 95% of the draws. Left "
    f"of the line is absolute compression. {data.place}. The other two sets of conventions have "
    f"{FEW} draws each. The impossible ones number {impossible}.",
    alt="Eight intervals for each sex and risk factor. Men's chance of absolute compression from "
    f"not smoking is {switched['smoking']}.",
)
thrice, once = (odds[f"Program, {w}"] for w in ("all diseases", "depression once"))
narrow = models["estimate"][f"{conventions.capitalize()}, related only"]
smoothing = ""
if not inputs:
    on_files = results_on_rivm_files().xs(
        (conventions, 20), level=["conventions", "age"]
    )
    shift = prevented(on_files["le"] - on_files["hale"]) - gains["unhealthy"]
    shifted = chance(changes["unhealthy"].add(shift) < 0)["share"] - absolute["share"]
    smoothing = (
        "Lastly, our inputs are smooth curves in place of RIVM's files. That moves the change in "
        f"unhealthy years by at most {at_most(shift.abs().max())} years. Yet shifting the draws "
        f"to match moves one of the four chances by {100 * shifted.abs().max():.0f} points."
    )
page.quote(
    smoothing=smoothing,
    **{
        f"once_{sex}": f"from {thrice[sex, 'smoking']} to {once[sex, 'smoking']}"
        for sex in population.sexes
    },
    **{f"switched_{cohort}": text for cohort, text in switched.items()},
    other_gain=listing(
        f"{r} years under {IN_WORDS[n]}" for n, r in gain_ranges.items()
    ),
    narrow=out_of_four((narrow < 0).sum()),
    outside=out_of_four(
        (~narrow.between(gains["unhealthy_low"], gains["unhealthy_high"])).sum()
    ),
)

# %% [markdown]
# With the same doubt about the inputs, men's chance of absolute compression from not smoking is
# {glue:text}`switched_smoking`. From not being obese it is {glue:text}`switched_obese`. The
# interval for a man's gain in HALE from never smoking becomes {glue:text}`other_gain`. Doubt about
# the model itself is called **structural uncertainty**, and more draws will never reveal it.
#
# Under the program's conventions, counting depression once takes the chance for smoking
# {glue:text}`once_male` for men, and {glue:text}`once_female` for women.
#
# Counting only the related diseases gives absolute compression in {glue:text}`narrow` comparisons,
# with a result outside our first interval in {glue:text}`outside`. That is less a rival model than
# another definition of health, in which the other illnesses of old age cost nothing.
#
# {glue:text}`smoothing`
#
# ## What it means
#
# The adviser can give the minister a gain of {glue:text}`gain_range` healthy years, and should say
# what that assumes. Absolute compression is a small difference between two large gains, in LE and
# in HALE. Before promising it, look at its chance, and then at how that chance moves between
# models.
#
# Much is still left out: errors that differ by age or sex, whether the relative risks are causal,
# and {doc}`a different future <cohort_scenarios>`.
# {doc}`The last chapter <compression>` asks why the Danish study found so different an answer.
#
# ## Exercises
#
# **1.** How many draws would fix a chance near 50% to within one percentage point? Would the
# minister then know more about compression?

# %% tags=["solution"]
print(f"{1.96**2 * 0.5 * 0.5 / 0.01**2:,.0f} draws.")
print("Hardly. We would know more exactly how unsure we are.")

# %% [markdown]
# **2.** What is the chance that not smoking brings absolute compression for men *and* women? Why
# need it not be the product of their two chances?

# %% tags=["solution"]
falls = changes["unhealthy"].xs("smoking", level="cohort").unstack("sex") < 0
print(f"Both: {falls.all(axis=1).mean():.1%}. The product: {falls.mean().prod():.1%}.")
print("The sexes share their errors, so their results move together.")

# %% [markdown]
# **3.** A study that overstates smokers' diseases may overstate their deaths too. Draw only
# smoking's relative risks: first with separate errors for death and disease, then with one error
# for both. Does correlation always widen an interval?

# %% tags=["solution"]
death, disease = ("death_risk", "smoking"), ("disease_risk", "smoking")
separate = draw_errors(population, replace(spread, correlation=1), 100, seed)
for name, source in {"Separate": disease, "Shared": death}.items():
    trial = {death: separate[death], disease: separate[source]}
    years = prevented(simulate(population, trial, chosen).results)["unhealthy"]
    his = years.xs(MEN, level=["sex", "cohort"])
    print(f"{name}: SD {his.std():.3f} unhealthy years, in {len(his)} possible draws")
print("No. Errors that push a result in opposite ways cancel when they are shared.")
