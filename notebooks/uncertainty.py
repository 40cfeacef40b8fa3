# %% [markdown]
# # 14. Monte Carlo: how sure are the Dutch results?
#
# An adviser is briefing a health minister. {doc}`The Dutch model <cohort_hale>`, under the
# conventions called “{eval}`conventions`”, says that a man of 20 gains {eval}`best_guess:z.1f`
# healthy years by never smoking. The minister asks: give or take how much?
#
# There are no intervals in {cite:t}`vanbaal2006`, so we make some. On our assumptions the gain is
# {eval}`low:z.1f` to {eval}`high:z.1f` years.
#
# You will learn to write a Monte Carlo loop, to compare two cohorts within each draw, and to find
# the inputs that matter. You will also see what such an interval leaves out. You need
# {doc}`the disease model <disease_model>` first.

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

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
import warnings
from dataclasses import replace

from hale.cohort.conventions import CONVENTIONS
from hale.cohort.draws import draw_errors, spread_of
from hale.cohort.lives import Valuation, live
from hale.cohort.monte_carlo import (
    chance,
    filled_in,
    limits,
    unexplained,
    variance_shares,
)
from hale.cohort.population import as_built
from hale.cohort.sample import simulate
from hale.cohort.study import at_age, prevented
from hale.datasets.dutch import folders
from hale.datasets.dutch.curves import results_on_rivm_files
from hale.publishing.chapters import uncertainty_figures
from hale.publishing.chapters.cohort_words import CONVENTION_NOTES
from hale.publishing.chapters.uncertainty_figures import family_name, of_draws
from hale.publishing.page import APPLIED, Column, Page
from hale.publishing.page.words import at_most, percent

data = folders.load(inputs)
page = Page("uncertainty", globals(), incidental=["inputs"] if data.exact else [])
page.notes(data.notes)
# The notes and the text say both of these.
warnings.filterwarnings("ignore", r"In your folder but|\d+ of \d+ draws are impossible")
population, rules = data.population, CONVENTIONS[conventions]
setting = f"{data.place}. {CONVENTION_NOTES[conventions]}"

# %% [markdown]
# ## Draw, run, repeat
#
# A model's answer is uncertain because its inputs are. With hundreds of inputs there is no handy
# formula for the standard error, so we experiment. Draw the inputs at random from the values that
# they might have, run the model, and repeat. The middle 95% of the answers is the interval.
#
# ![One set of inputs is drawn. The model is run on it for never smokers and for smokers, and the
# difference is kept. This is repeated, and at the end the middle 95% of the differences is
# taken.](../book/diagrams/diagram-monte-carlo.svg)
#
# This is a **Monte Carlo** analysis. Health economists call it a probabilistic sensitivity
# analysis.
#
# :::{important}
# Our inputs come without {term}`standard errors <standard error>`, so **the distributions are our
# assumptions**. Every interval and chance below means "if the inputs are this uncertain". They are
# not confidence intervals from data. Quote them with the assumptions, which are this chapter's
# parameters.
# :::
#
# ### Draw an input
#
# We multiply an input by a random **error** $e^{\sigma z}$, where $z$ is a standard normal number.
# The input is then as likely to rise as to fall, and never turns negative. A $\sigma$ of 0.1 means
# a typical error of 10%. For a {term}`relative risk`, we multiply only the excess over 1:
#
# $$
# \mathit{RR}_\text{drawn} = 1 + (\mathit{RR} - 1)\, e^{\sigma z}.
# $$ (drawn-risk)
#
# Here is what that does to a risk of 2. The 2.5th and 97.5th percentiles of the draws enclose their
# middle 95%.


# %%
def interval(values):
    return np.percentile(values, [2.5, 97.5])


rng = np.random.default_rng(seed)  # the same seed gives the same random numbers
risks = 1 + (2 - 1) * np.exp(risk_sd * rng.normal(size=10_000))
print("The first three:", risks[:3].round(2))
print("The middle 95%: ", interval(risks).round(2))

# %% [markdown]
# Our $\sigma$ for relative risks is {eval}`risk_sd:g`. For comparison, the upper limits in
# {doc}`the Danish study <danish_life_tables>` imply 0.18 for heavy smokers and 0.26 for moderate
# ones.
#
# ### A model small enough to see
#
# To learn the loop, we shrink the Dutch model to a life table for men. `hale.cohort.survival` gives
# each cohort's death rate by age, and its `valuation`, which is what a year at that age is worth.
# The `"healthy"` cohort never smokes and has a normal weight, and we keep an obese one for later.
# By default we use {doc}`the conventions that we recommend <../book/api/cohort>`.

# %%
dutch = hale.datasets.netherlands(inputs)
cohorts = {"healthy": {}, "smoking": {"smoking": "current"}, "obese": {"bmi": "obese"}}
lives = hale.cohort.survival(dutch, cohorts, conventions=conventions)

mortality, valuation = {}, {}
for cohort, rows in lives.query("sex == 'male'").groupby("cohort"):
    mortality[cohort] = rows["mortality"].to_numpy()  # from age 20
    valuation[cohort] = rows["valuation"].to_numpy()

# %% [markdown]
# The small model has two uncertain inputs. One error multiplies a cohort's excess death rate, as in
# equation {eq}`drawn-risk`. The other makes illness weigh more or less. It multiplies the
# {term}`odds` of illness, which are the part of a year that is lost divided by the part that is
# left. However large the odds become, a year's worth stays between 0 and 1.
#
# Health-adjusted life expectancy (HALE) is then the years lived at each age, times their worth.


# %%
def small_model(cohort, risk_error, weight_error):
    """A man's HALE at 20. Errors of 1 leave the inputs as they are."""
    excess = mortality[cohort] - mortality["healthy"]
    rate = mortality["healthy"] + excess * risk_error
    odds = (1 - valuation[cohort]) / valuation[cohort] * weight_error
    worth = 1 / (1 + odds)  # the odds turned back into a valuation
    alive = np.exp(-(rate.cumsum() - rate / 2))  # in the middle of each year
    return (alive * worth).sum()


# %% [markdown]
# With no errors it should give the full model's HALE. Under the recommended conventions it does.
# RIVM's program adds up the years in another way, so there the two differ a little.

# %%
plain = hale.cohort.expectancy(dutch, cohorts, ages=20, conventions=conventions)
full = plain.query("sex == 'male'").set_index("cohort")["hale"]
best_guess = full["healthy"] - full["smoking"]
for cohort in ("healthy", "smoking"):
    print(f"{cohort}: ours {small_model(cohort, 1, 1):.1f}, hale {full[cohort]:.1f}")

# %% [markdown]
# ### The loop
#
# Each turn of the loop draws the two errors once, and runs both cohorts on them. A row of the
# result is one world that might be the true one.


# %%
def monte_carlo(n, risk_sd, weight_sd):
    rng = np.random.default_rng(seed)
    rows = []
    for _ in range(n):
        risk_error = np.exp(risk_sd * rng.normal())
        weight_error = np.exp(weight_sd * rng.normal())
        healthy = small_model("healthy", risk_error, weight_error)
        smoking = small_model("smoking", risk_error, weight_error)
        rows.append({"healthy": healthy, "smoking": smoking})
    return pd.DataFrame(rows)


worlds = monte_carlo(draws, risk_sd, weight_sd)
print(worlds.head(3).round(1))

# %% [markdown]
# ## Subtract within each draw
#
# It is tempting to give each cohort an interval, and see whether the two overlap. But a draw that
# makes illness weigh more does so for both cohorts. Such errors largely cancel in a difference,
# provided that we subtract **within each draw**. To see how much that matters, we also subtract the
# wrong way, by shuffling the smokers so that each meets the never smoker of another draw.

# %%
paired = worlds["healthy"] - worlds["smoking"]
unpaired = worlds["healthy"] - rng.permutation(worlds["smoking"])
print("Never smoker's HALE:", interval(worlds["healthy"]).round(1))
print("Smoker's HALE:      ", interval(worlds["smoking"]).round(1))
print("Gain, same draw:    ", interval(paired).round(1))
print("Gain, shuffled:     ", interval(unpaired).round(1))

# %% [markdown]
# The paired interval is {eval}`np.ptp(interval(paired)):.1f` years wide, and the shuffled one
# {eval}`np.ptp(interval(unpaired)):.1f`. Shuffling pretends that the two men live in different
# worlds, so doubt that they share is counted as doubt about the gap between them.
#
# ## Every input at once
#
# The full model has an error for each input of each disease. `hale.cohort.Draws` holds our
# assumptions about them:
#
# - `risk_sd` is for each relative risk, of death or of a disease.
# - `rate_sd` is for each disease's frequency, its excess mortality and its registered deaths.
# - `weight_sd` is for the odds of each disability weight.
#
# Inputs of one kind form a **family**, such as the weights of the diseases that the model follows.
# Experts who weigh one disease too heavily have probably done so for others. So each disease $j$
# gets part of its error from the family, and part of its own:
#
# $$
# z_j = \sqrt{\rho}\; z_\text{family} + \sqrt{1 - \rho}\; z_{j,\text{own}}.
# $$ (shared-error)
#
# Any two members then have the `correlation` $\rho$, here {eval}`correlation:g`. Without it, some
# diseases would be too high and some too low in every draw, and their sum would look more precise
# than it is. Different families are independent.
#
# `hale.cohort.expectancy_draws` is our loop on the full model. It gives a row for each sex, cohort
# and `draw`.

# %%
doubt = hale.cohort.Draws(
    draws,
    seed=seed,
    risk_sd=risk_sd,
    rate_sd=rate_sd,
    weight_sd=weight_sd,
    correlation=correlation,
)
drawn = hale.cohort.expectancy_draws(
    dutch, cohorts, draws=doubt, ages=20, conventions=conventions
)
kept = drawn["draw"].nunique()
print(f"{draws:,} draws, of which {draws - kept:,} are impossible")

# %% [markdown]
# Inputs that are each plausible can be impossible together. The model leaves out a draw in which
# the diseases would cause more deaths than a risk class has in all. If that happens to more than
# about a tenth of the draws, the rest no longer have the stated distributions, and you should
# assume less doubt.
#
# We pair the cohorts as before. With `draw` as the index, pandas matches the rows for us. Besides
# life expectancy (`le`) and `hale`, we keep the `unhealthy` years, which are their difference, and
# the share of life that those years take.

# %%
drawn["unhealthy_share"] = drawn["unhealthy"] / drawn["le"]
measures = ["le", "hale", "unhealthy", "unhealthy_share"]


def prevention(sex, cohort):
    """What prevention changes in each draw: the healthy living less a risk cohort."""
    rows = drawn[drawn["sex"] == sex].set_index("draw")
    healthy = rows[rows["cohort"] == "healthy"]
    at_risk = rows[rows["cohort"] == cohort]
    return healthy[measures] - at_risk[measures]


his = prevention("male", "smoking")
low, high = interval(his["hale"])
print("Gain in HALE, ours:", interval(paired).round(1))
print("Gain in HALE, hale:", interval(his["hale"]).round(1))

# %% [markdown]
# The two intervals need not be equal, because the small model has only two errors. At the default
# settings they are close, which hints that those two do most of the work. When you need only the
# limits, `hale.cohort.expectancy(..., reference="smoking", draws=doubt)` pairs the cohorts and
# takes the percentiles for you.
#
# ## How likely is compression?
#
# The draws hold more than an interval. Prevention brings **absolute compression** if the change in
# unhealthy years is negative, and expansion if it is positive. Here is that change for a man who
# never smokes, draw by draw.

# %% tags=["remove-output"]
figure, ax = plt.subplots()
ax.hist(his["unhealthy"], bins=30)
ax.axvline(0, color="black")
ax.set(xlabel="Change in unhealthy years from never smoking", ylabel="Draws")
plt.show()

# %% tags=["remove-input"]
basis = f"{setting} From {kept:,} possible draws of assumed distributions."
if draws - kept > draws / 10:
    basis += " So many are impossible that the rest no longer have those distributions."
page.figure(
    figure,
    "uncertainty-compression",
    evidence=APPLIED,
    caption="Men of 20: never smokers' unhealthy years less smokers'. Left of the line is absolute "
    f"compression. {basis}",
    alt=f"A histogram, with {of_draws((his['unhealthy'] < 0).mean())} of the draws below zero.",
)

# %% [markdown]
# The **chance** of compression is the share of draws to the left of the line: here
# {eval}`(his["unhealthy"] < 0).sum():,` of {eval}`kept:,`. We count it for both sexes and both risk
# factors. We also count **relative compression**, in which the unhealthy share of life falls.

# %% tags=["remove-output"]
chances = {}
for sex in ("male", "female"):
    for cohort in ("smoking", "obese"):
        change = prevention(sex, cohort)
        chances[sex, cohort] = {
            "absolute": (change["unhealthy"] < 0).mean(),
            "relative": (change["unhealthy_share"] < 0).mean(),
        }
chances = pd.DataFrame(chances).T
chances.round(3)

# %% tags=["remove-input"]
results = drawn.set_index(["sex", "cohort", "draw"])[measures]
changes = prevented(results)
absolute = chance(changes["unhealthy"] < 0)
kinds = {"absolute": absolute, "relative": chance(changes["unhealthy_share"] < 0)}
page.table(
    pd.concat(
        [
            100 * table.set_axis([kind, f"{kind}_low", f"{kind}_high"], axis=1)
            for kind, table in kinds.items()
        ],
        axis=1,
    ),
    "uncertainty-chances",
    rows="Risk prevented",
    columns={k: Column(f"{k.capitalize()} (% of draws)", interval=True) for k in kinds},
    evidence=APPLIED,
    caption="The chance of compression. The intervals are for the Monte Carlo error alone. "
    f"{basis}",
)

# %% [markdown]
# Not smoking brings absolute compression in {eval}`chances["absolute"]["male", "smoking"]:.0%` of
# the draws for men and {eval}`chances["absolute"]["female", "smoking"]:.0%` for women. Not being
# obese brings it in {eval}`(prevention("male", "obese")["unhealthy"] < 0).sum():,` of the men's
# {eval}`kept:,` draws. We shall come back to that count.
#
# Relative compression is an easier test, since a longer life with the same unhealthy years passes
# it.
#
# Such a chance only weighs a result against the doubt that we assumed. A smaller $\sigma$ would
# push it towards 0 or 100%. Nor can our draws test whether smoking harms at all, because they
# change the size of an excess risk and never its sign.
#
# ### Were there enough draws?
#
# Another seed would give slightly different figures. That is the **Monte Carlo error**. A chance
# $\pi$ from $M$ draws is a sample proportion, so its 95% margin is about
#
# $$
# 1.96 \sqrt{\pi\,(1 - \pi)/M}.
# $$ (monte-carlo-error)
#
# With our draws that is at most {eval}`100 * 1.96 * np.sqrt(0.25 / kept):.1f` percentage points.
# More draws shrink this margin. They do not narrow the interval for the gain, which only better
# knowledge of the inputs can do.
#
# ## Which inputs matter?
#
# If an input matters, the result rises and falls with its error. `hale.cohort.input_draws` gives
# the errors that we used, in the column `multiplier`. A family is named by its `input` and its
# `group`, which is a risk factor or a table of diseases.
#
# We average each family's errors in each draw, and correlate them with the man's gain. Because the
# families are independent, a squared correlation is roughly that family's share of the variance.

# %%
used = hale.cohort.input_draws(dutch, draws=doubt)
families = used.pivot_table("multiplier", index="draw", columns=["input", "group"])
explained = families.corrwith(his["hale"]) ** 2
print(explained.nlargest(3).round(2).to_string())

# %% [markdown]
# The first family accounts for about {eval}`explained.max():.0%` of the variance, so that is where
# better data would help most. At the default settings it is smokers' relative risk of death, one of
# the two errors in our small model. But the ranking is as much an assumption as the intervals are,
# because it reflects the $\sigma$ that we gave each family.
#
# ## What no interval over inputs shows
#
# Every draw so far used one model. But its conventions were a choice, and so was what counts as ill
# health. We try the three sets of conventions, with no errors in the inputs. Then we drop the
# {term}`unrelated diseases`, in the table `other_diseases`, which neither smoking nor weight
# affects.

# %%
related_only = dutch.replace(other_diseases=None)
versions = {name: (dutch, name) for name in ("recommended", "program", "paper")}
versions["related only"] = (related_only, conventions)

print("Change in a man's unhealthy years")
for name, (people, choice) in versions.items():
    years = hale.cohort.expectancy(people, cohorts, ages=20, conventions=choice)
    ill = years.query("sex == 'male'").set_index("cohort")["unhealthy"]
    change = ill["healthy"] - ill
    print(
        f"{name:>12}: {change['smoking']:+.2f} smoking, {change['obese']:+.2f} obesity"
    )

# %% [markdown]
# For smoking, our draws gave an interval from {eval}`interval(his["unhealthy"])[0]:+z.1f` to
# {eval}`interval(his["unhealthy"])[1]:+z.1f` years. For obesity it ran from
# {eval}`interval(prevention("male", "obese")["unhealthy"])[0]:+z.1f` to
# {eval}`interval(prevention("male", "obese")["unhealthy"])[1]:+z.1f`. Check each line against them.
#
# At the default settings, obesity is the warning. Nearly every draw showed compression, yet the
# program's conventions give a slight expansion, outside the interval. Their disability weights make
# light of diabetes, and our draws never stray that far.
#
# The last line is another definition of health, in which the other illnesses of old age cost
# nothing.
#
# Doubt about the model itself is called **structural uncertainty**. More draws will never reveal
# it. You find it only by building the model another way.
#
# ## What it means
#
# The adviser can give the minister a gain of {eval}`low:z.1f` to {eval}`high:z.1f` healthy years,
# and should say what that assumes. Absolute compression is a small difference between two large
# gains, in life and in healthy life. Before promising it, look at its chance, and then at how the
# result moves between models.
#
# Much is still left out. One error serves all ages and both sexes. We take deaths from all causes,
# the shares of the risk classes, {term}`remission` and deaths at onset as exact. And no draw asks
# whether the relative risks are causal, or whether
# {doc}`the future will differ <cohort_scenarios>`.
#
# {doc}`The last chapter <compression>` asks why the Danish study found so different an answer.

# %% [markdown] tags=["page-only"]
# {ref}`The appendix <uncertainty-appendix>` has the intervals for every cohort, and the chance of
# compression in eight models.

# %% [markdown]
# ## Exercises
#
# **1.** Turn equation {eq}`monte-carlo-error` into a function `draws_needed(share, margin)`, where
# `share` is the chance $\pi$. How many draws would fix a chance of 50% to within one percentage
# point? Would the minister then know more about compression?

# %% [markdown] tags=["hint"]
# Set the equation equal to the margin, and solve for $M$. One percentage point is 0.01.


# %% tags=["solution"]
def draws_needed(share, margin):
    return 1.96**2 * share * (1 - share) / margin**2


print(f"{draws_needed(0.5, 0.01):,.0f} draws")

# %% [markdown] tags=["solution"]
# Hardly. We would know more exactly how unsure we are.

# %% [markdown] tags=["check"]
# You should get {eval}`draws_needed(0.5, 0.01):,.0f`, and four times as many for half the margin.

# %% [markdown]
# **2.** What is the chance that not smoking brings absolute compression for men *and* women? Why
# need it not be the product of their two chances?

# %% [markdown] tags=["hint"]
# `prevention` gives women's draws too. Combine two columns of true and false with `&`, and take the
# mean.

# %% tags=["solution"]
for_him = his["unhealthy"] < 0
for_her = prevention("female", "smoking")["unhealthy"] < 0
print(f"Both: {(for_him & for_her).mean():.1%}")
print(f"The product: {for_him.mean() * for_her.mean():.1%}")

# %% [markdown] tags=["solution"]
# The sexes share their errors, so their results move together. A product is right only for
# independent events. At the default settings they move together so closely that “both” is as likely
# as compression for women alone.

# %% [markdown] tags=["check"]
# Both have it in {eval}`(for_him & for_her).mean():.1%` of the draws.

# %% [markdown]
# **3.** The minister can pay for one study. It would halve either `risk_sd` or `weight_sd`. Use
# `monte_carlo`, with `draws` draws, to find which gives the narrower interval for a man's gain in
# HALE from never smoking.

# %% [markdown] tags=["hint"]
# Call it twice. Each time, subtract within the draws, and take the lower limit from the upper.

# %% tags=["solution"]
studies = {"risks": (risk_sd / 2, weight_sd), "weights": (risk_sd, weight_sd / 2)}
width = {}
for study, sds in studies.items():
    after = monte_carlo(draws, *sds)
    bottom, top = interval(after["healthy"] - after["smoking"])
    width[study] = top - bottom
    print(f"After a study of {study}: {width[study]:.1f} years wide")

# %% [markdown] tags=["solution"]
# An error in the weights moves both cohorts, and mostly cancels in the gain. An error in the risk
# moves only the smokers, so none of it cancels.

# %% [markdown] tags=["check"]
# The better study leaves an interval {eval}`min(width.values()):.1f` years wide.

# %% [markdown] tags=["replication"]
# ## Appendix: the full results
#
# (uncertainty-appendix)=
# ### Every cohort's interval
#
# A disease that the model follows has three errors in its rates: in its frequency (incidence and
# the odds of prevalence together), its excess mortality, and its registered deaths. Any other
# disease has only the first. The population's death rate is fixed, so a higher risk for smokers
# also means lower rates for never smokers, which our small model left out.


# %% tags=["replication", "hide-input", "fold-tables"]
def with_limits(estimates, sample):
    """Each result at the undrawn inputs, with the limits of its draws."""
    parts = [limits(sample[name]).add_prefix(f"{name}_") for name in estimates]
    return pd.concat([estimates, *parts], axis=1)


estimates = at_age(live(population, cohorts, rules))
page.save(results, "uncertainty-draws")
page.table(
    with_limits(estimates, results),
    "uncertainty-levels",
    rows="Cohort",
    columns={
        "le": Column("LE", interval=True),
        "hale": Column("HALE", interval=True),
        "unhealthy": Column("Unhealthy years", interval=True),
    },
    evidence=APPLIED,
    caption=f"Years at 20 with the inputs as they are, and the middle 95% of the draws. {basis}",
)

# %% tags=["replication", "hide-input"]
gains = with_limits(prevented(estimates), changes)
page.table(
    gains,
    "uncertainty-prevention",
    rows="Risk prevented",
    columns={
        "le": Column("Gain in LE", signed=True, interval=True),
        "hale": Column("Gain in HALE", signed=True, interval=True),
        "unhealthy": Column("Change in unhealthy years", 2, signed=True, interval=True),
    },
    evidence=APPLIED,
    caption=f"What prevention changes at 20, with the middle 95% of the paired draws. {basis}",
)
errors = draw_errors(population, spread_of(doubt), draws, seed)
multipliers = {"_".join(family): np.exp(e.mean(axis=0)) for family, e in errors.items()}
refused = ~np.isin(range(draws), drawn["draw"])
page.save(
    pd.DataFrame({"refused": refused} | multipliers).rename_axis("draw"),
    "uncertainty-multipliers",
)
refusals = "In this run every draw was possible."
if refused.any():
    whole = {m: filled_in(changes[m], errors) for m in ("hale", "unhealthy")}
    moved = pd.concat(limits(whole[m]) - limits(changes[m]) for m in whole)
    turned = chance(whole["unhealthy"] < 0)["share"] - absolute["share"]
    refusals = (
        f"The impossible draws, {refused.sum():,} in this run, are no random selection. "
        "Whatever they might have given, they could move no chance by more than "
        f"{at_most(100 * refused.mean(), 1)} points. If we guess their results from "
        "the next section's regression, a chance of absolute compression moves by at most "
        f"{at_most(100 * turned.abs().max(), 1)} points, and those limits by at most "
        f"{at_most(moved[['low', 'high']].abs().max(axis=None))} years. The file "
        "results/uncertainty-multipliers.csv marks them, beside each family's mean multiplier."
    )

# %% [markdown] tags=["replication"]
# The Monte Carlo error of a limit is about {eval}`at_most(gains["hale_error"].max())` years for the
# gain in HALE, and {eval}`at_most(gains["unhealthy_error"].max())` for the change in unhealthy
# years.
#
# {eval}`refusals`
#
# ### The share of each family
#
# In the figure, the *related* diseases are those that the model follows, and the rest are
# *unrelated*. The lesson averaged each family's errors. Here we regress each result on all the
# errors at once, which also credits a family with what its members do on their own.

# %% tags=["replication", "hide-input"]
named = {family_name(family): e for family, e in errors.items()}
shares = {m: variance_shares(changes[m], named) for m in ("hale", "unhealthy")}
by_family = pd.concat(
    {m: 100 * s.rename_axis(columns="family").stack() for m, s in shares.items()},
    axis=1,
).reorder_levels(["family", "sex", "cohort"])
page.save(by_family, "uncertainty-variance")
leader = {}
for measure, table in shares.items():
    own = table.loc["male", "smoking"]
    leader[measure] = f"“{own.idxmax()}” ({percent(own.max())})"
page.figure(
    uncertainty_figures.variances(by_family),
    "uncertainty-variance",
    evidence=APPLIED,
    caption="Where the spread of the paired draws comes from. Shares a few points apart could "
    f"change places with another seed. {basis}",
    alt="Dots for each family of inputs. For men who smoke, the largest share is "
    f"{leader['hale']} for the gain in HALE, and {leader['unhealthy']} for the change in "
    "unhealthy years.",
)
missed = max(unexplained(changes[m], errors).max() for m in shares)

# %% [markdown] tags=["replication"]
# For men who smoke, the family that matters most to the change in unhealthy years is
# {eval}`leader["unhealthy"]`. The regression's straight lines miss up to {eval}`missed:.0%` of a
# variance.
#
# Why should a risk of *death* bear on years of *illness*? The deadlier smoking is, the more years
# prevention gives, and they come in old age. Higher risks of disease push the other way. We drew
# the two independently, but a study that overstates one may overstate both, and their errors would
# then partly cancel.
#
# ### Errors that do not cancel
#
# We repeat the first 500 draws with no correlation within a family, and with complete correlation.

# %% tags=["replication", "hide-input", "fold-tables"]
FEW = 500
widths = {}
for rho in sorted({0, correlation, 1}):
    sample = results.query("draw < @FEW")
    if rho != correlation:
        spread = replace(spread_of(doubt), correlation=rho)
        again = draw_errors(population, spread, FEW, seed)
        sample = simulate(population, again, rules).results
    series = {"level": sample["hale"].xs("healthy", level="cohort")} | {
        f"{risk}_{m}": prevented(sample[m]).xs(risk, level="cohort")
        for m in ("hale", "unhealthy")
        for risk in ("smoking", "obese")
    }
    widths[f"{rho:g}"] = pd.DataFrame(
        {name: limits(values).eval("high - low") for name, values in series.items()}
    ).assign(refused=FEW - len(sample.index.unique("draw")))
widths = pd.concat(widths, names=["correlation"]).swaplevel()
page.table(
    widths,
    "uncertainty-correlation",
    rows="Corr.",
    columns={
        "level": "HALE, healthy living",
        "smoking_hale": "Gain in HALE: Smoking",
        "obese_hale": "Gain in HALE: Obesity",
        "smoking_unhealthy": "Change in unhealthy years: Smoking",
        "obese_unhealthy": "Change in unhealthy years: Obesity",
        "refused": Column("Impossible draws", 0),
    },
    evidence=APPLIED,
    caption=f"Widths of the 95% intervals under each correlation. Years. {setting} From the "
    f"possible ones among {FEW} draws, so a width may be off by about a tenth of itself, "
    "or more where many are impossible.",
)

# %% [markdown] tags=["replication"]
# For a healthy-living man's HALE, the interval is {eval}`widths["level"]["male", "0"]:.1f` years
# wide with independent errors and {eval}`widths["level"]["male", "1"]:.1f` with shared ones.
# Correlation matters most where a result adds up many uncertain inputs. A risk of death is one
# input, with nothing to cancel against.
#
# ### Eight models
#
# We now draw the inputs under every set of conventions, with and without the other diseases.
# RIVM's inputs hold three overlapping estimates of depression, which the program's conventions and
# the paper's equations all count. So we also run those two with depression counted once.

# %% tags=["replication", "hide-input"]
few = draw_errors(population, spread_of(doubt), FEW, seed)
valuations = {
    "all diseases": Valuation(),
    "depression once": Valuation(repeats=False),
    "related only": Valuation(unrelated=False),
}
models, gain_ranges = {}, {}
for key, each in CONVENTIONS.items():
    ways = ["depression once"] * (not each.no_repeats) + ["related only"]
    if key == conventions and each.no_repeats:  # spare the slow part of a second run
        related = {family: e for family, e in few.items() if family[1] != "unrelated"}
        samples = {
            "related only": simulate(as_built(related_only), related, each).results
        }
    else:
        run = simulate(population, few, each, {way: valuations[way] for way in ways})
        samples = {"all diseases": run.results, **run.revalued}
    if key == conventions:
        samples["all diseases"] = results
    ends = limits(prevented(samples["all diseases"]["hale"])).loc["male", "smoking"]
    gain_ranges[key] = f"{ends['low']:z.1f} to {ends['high']:z.1f}"
    undrawn = live(population, cohorts, each)
    for way in ["all diseases", *ways]:
        shifts = prevented(samples[way]["unhealthy"])
        valued = at_age(replace(undrawn, valuation=valuations[way]))
        tried = draws if samples[way] is results else FEW
        models[f"{key.capitalize()}, {way}"] = limits(shifts).assign(
            estimate=prevented(valued)["unhealthy"],
            compression=chance(shifts < 0)["share"],
            refused=tried - len(shifts.index.unique("draw")),
        )
models = pd.concat(models, names=["model"])
page.save(models, "uncertainty-models")
said = models["compression"].map(of_draws)
smoker, heavy = (said.xs(("male", risk), level=[1, 2]) for risk in ("smoking", "obese"))
page.figure(
    uncertainty_figures.intervals(models),
    "uncertainty-models",
    evidence=APPLIED,
    caption="The change in unhealthy years at 20 in eight models, with the middle 95% of the "
    f"draws. Left of the line is absolute compression. {data.place}. The lesson's model has "
    f"{draws:,} draws and each of the others {FEW}, of which up to {models['refused'].max()} are "
    "impossible.",
    alt="Eight intervals for each sex and risk factor. Men's chance of absolute compression from "
    f"not smoking is: {'; '.join(f'{model}, {share}' for model, share in smoker.items())}.",
)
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

# %% [markdown] tags=["replication"]
# With the same doubt about the inputs, the three sets of conventions give a man these results:
#
# - The recommended conventions: a gain of {eval}`gain_ranges["recommended"]` healthy years from
#   never smoking. Absolute compression has a chance of {eval}`smoker["Recommended, all diseases"]`
#   for smoking and {eval}`heavy["Recommended, all diseases"]` for obesity.
# - The program's conventions: {eval}`gain_ranges["program"]` years, with chances of
#   {eval}`smoker["Program, all diseases"]` and {eval}`heavy["Program, all diseases"]`.
# - The paper's equations: {eval}`gain_ranges["paper"]` years, with chances of
#   {eval}`smoker["Paper, all diseases"]` and {eval}`heavy["Paper, all diseases"]`.
#
# Under the program's conventions, counting depression once takes the chance for smoking from
# {eval}`smoker["Program, all diseases"]` to {eval}`smoker["Program, depression once"]` for men, and
# from {eval}`said["Program, all diseases", "female", "smoking"]` to
# {eval}`said["Program, depression once", "female", "smoking"]` for women.
#
# {eval}`smoothing`
