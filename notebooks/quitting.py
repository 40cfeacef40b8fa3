# %% [markdown]
# # What does stopping smoking give back?
#
# A Dutch man has smoked since he was 20, and stops on his 50th birthday. Suppose that his risks
# {glue:text}`fading`. In our model he can then expect {glue:text}`opening_le` of life than if he
# smoked on, and {glue:text}`opening_hale` in full health. With the doubt that we assume about the
# inputs, those gains run from {glue:text}`range_le` years and from {glue:text}`range_hale`.
#
# Nobody changes class in the cohorts of {cite:t}`vanbaal2006`. We add the change, so every result
# here is ours and not theirs. You will learn how to move people between risk classes with their
# diseases, why a gain must say whom it is averaged over, and how to hold a model against a study
# that it was not fitted to. You need {doc}`the disease model <disease_model>` first.

# %% tags=["parameters"]
# Years in which the extra risk halves after stopping or losing weight. 0 is at once.
half_life = 8.0  # 0 to 50
# Whose risks a quitter's fall towards: never smokers' or the average former smoker's.
falls_to = "never"  # never | former
# Assumed share of a generation's smokers who stop for good each year.
quit_rate = 0.03  # 0 to 1
# How many sets of inputs to draw for the intervals.
draws = 500  # 100 to 20000
# The Dutch model's details: as we recommend, as in RIVM's program, or as in the paper's equations.
conventions = "recommended"  # recommended | program | paper
# A folder with RIVM's raw files, or with tables that replace the bundled ones.
inputs = ""  # folder

# %% tags=["hide-input"]
from dataclasses import replace

import numpy as np
import pandas as pd

import hale
from hale import InputError
from hale.cohort.class_change import Move, gains, live_changing
from hale.cohort.conventions import CONVENTIONS
from hale.cohort.mixed_population import live_mixed
from hale.cohort.monte_carlo import limits
from hale.cohort.rates import cohort_rates
from hale.datasets.dutch import folders as netherlands
from hale.publishing.chapters import quitting_control, quitting_figures
from hale.publishing.chapters.cohort_words import CONVENTION_NOTES, in_sentence, listing
from hale.publishing.chapters.quitting_studies import (
    beside_studies,
    of_loss,
    why_the_years_differ,
)
from hale.publishing.page import APPLIED, Column, Page
from hale.publishing.page.words import label, number, percent, years_more

data = netherlands.load(inputs)
page = Page("quitting", globals(), incidental=["inputs"] if data.exact else [])
page.notes(data.notes)
population, rules = data.population, CONVENTIONS[conventions]
names = population.related.names
example = "copd" if "copd" in names else names[0]
d = names.index(example)
AGES, HALF_LIVES = [30, 40, 50, 60], sorted({0, 4.4, 8, 13.3, half_life})
RISKS = {"never": {}}
if "former" in population.factors["smoking"].classes:
    RISKS["former"] = {"smoking": "former"}
elif falls_to == "former":
    raise InputError(
        f"{data.tables['risk_factor_shares'].source} has no smoking class called former. Add it "
        "there and to the relative risks, or set falls_to to never."
    )
NEW_CLASS = RISKS[falls_to].get("smoking", population.factors["smoking"].classes[0])


def men_aged(age, values):
    """One of the model's arrays for men of one age, by disease and cohort."""
    return values[population.ages.index(age), :, :, 0, 0]


def pace(years):
    return (
        f"with a half-life of {years:.10g} year{'s' * (years != 1)}"
        if years
        else "at once"
    )


fading = f"fall to those of {falls_to} smokers {pace(half_life)}"
source = f"{data.place}. {CONVENTION_NOTES[conventions]}"
setting = f"Everyone has a normal weight. Quitters' risks {fading}. {source}"
page.quote(fading=fading, example=in_sentence(example))

# %% [markdown]
# ## What changes, and what stays
#
# It is tempting to move our man into the never smokers' life table on the day he stops. That would
# cure the diseases that thirty years of smoking have given him. So we keep his cohort's
# {term}`prevalences <prevalence>`, and change only its rates: the {term}`incidence` of each
# disease, and the death rate from other causes.
#
# Nor do those rates fall overnight: there is a lag. We let the gap between his old
# {term}`relative risk` and his new one halve every $H$ years, the **half-life**. At $t$ years after
# stopping,
#
# $$
# \begin{aligned}
# \mathit{RR}(t) ={} & \mathit{RR}_\text{new} \\
#   & + (\mathit{RR}_\text{old} - \mathit{RR}_\text{new})\, 2^{-t/H}.
# \end{aligned}
# $$ (fading-risk)
#
# Both relative risks are those of the age that he has reached by then. The rest of the model is as
# it was, and with no change of class it gives exactly the cohorts of the earlier chapters under the
# same conventions. Those chapters imitate RIVM's program by default, and this one uses
# {doc}`the conventions that we recommend <../book/api/cohort>`.
#
# Reviews that fit this curve to studies of quitters find half-lives of 4.4 years for ischaemic
# heart disease, 4.8 for stroke, 9.9 for lung cancer and 13.3 for chronic obstructive pulmonary
# disease (COPD), as the abstract of {cite:t}`lee2014` reports them. Our default is their rounded
# mean, 8 years, for every disease and for other causes of death. Their curve ends at the never
# smoker's risk, $\mathit{RR}_\text{new} = 1$, so by default ours does too. We fixed both choices
# before we ran the model, and try others below.

# %%
stopping = Move({"smoking": "current"}, RISKS[falls_to], half_life)
lives = live_changing(population, stopping, [50], rules)

# %% [markdown]
# A rate is a baseline times a relative risk, so equation {eq}`fading-risk` holds for rates too.
# Here it is by hand, for new cases of {glue:text}`example` among men of 60 who stopped at 50. In
# the middle of that year of age, $t$ is 10.5. `hale` takes the curve's mean over the year.

# %%
closed = cohort_rates(population, [stopping.before, stopping.after], rules)
old, new = 1000 * men_aged(60, closed.incidence)[d]
left = 2 ** (-10.5 / half_life) if half_life else 0
by_hand = new + (old - new) * left
print(f"By hand: {new:.2f} + ({old:.2f} - {new:.2f}) × {left:.3f} = {by_hand:.2f}")
print(f"From hale: {1000 * men_aged(60, lives.rates.incidence)[d, -1]:.2f} per 1,000")

# %% tags=["hide-input"]
ill = men_aged(70, lives.course.prevalence)[d]
[alive] = men_aged(80, lives.course.alive) / men_aged(50, lives.course.alive)
ill_at_70, reach_80 = (
    f"{percent(quit, decimals)} of the quitters, {percent(stay, decimals)} of those who smoke on "
    f"and {percent(never, decimals)} of never smokers"
    for (never, stay, quit), decimals in [(ill, 1), (alive, 0)]
)
page.figure(
    quitting_figures.three_lives(lives, 50, example),
    "quitting-three-lives",
    evidence=APPLIED,
    caption=f"Men who stop at 50, beside those who smoke on and those who never smoke. {setting} "
    "A line may bend where the open age band of the inputs begins.",
    alt=f"Two charts against age. At 70 the disease affects {ill_at_70}. From 50, the share who "
    f"reach 80 is {reach_80}.",
)
page.quote(ill_at_70=ill_at_70, reach_80=reach_80)

# %% [markdown]
# On the left, the quitters' line is the smokers' until 50, and leaves it without a jump. At 70,
# {glue:text}`example` affects {glue:text}`ill_at_70`. Among men alive at 50, the share who reach 80
# is {glue:text}`reach_80`.
#
# ## Years given back, and to whom
#
# The **gain** $G_x$ from stopping at age $x$ is the quitter's life expectancy (LE) at $x$, less
# that of a smoker who goes on. The same difference in health-adjusted life expectancy (HALE) is the
# gain in healthy years. Both are **per person alive at that age**, and answer the smoker who asks
# today what stopping is worth.
#
# A smoker of 20 who plans to stop at $x$ gains nothing unless he gets there. With $l_x$ for the
# smokers' survivors, the gain **per 20-year-old** is
#
# $$
# \frac{l_x}{l_{20}}\, G_x.
# $$ (gain-from-20)
#
# The inputs are uncertain, so we also run the model on {glue:text}`draws` random sets of them, and
# take each gain within one set. {doc}`The next chapter <uncertainty>` explains how, and what doubt
# we assume. These intervals take the half-life as exact. We vary it further down.

# %%
by_age = gains(population, stopping, range(25, 81), rules)

cohorts = {"never": {}, "smokes on": {"smoking": "current"}}
for age in AGES:
    stops = hale.cohort.Change("current", NEW_CLASS, age=age, half_life=half_life)
    cohorts[f"stops at {age}"] = {"smoking": stops}
drawn = hale.cohort.expectancy_draws(
    data.frames,
    cohorts,
    draws=draws,
    ages=AGES,
    reference="smokes on",
    conventions=rules,
)

# %% tags=["hide-input"]
quitters = drawn[drawn["cohort"] == "stops at " + drawn["age"].astype(str)]
quitters = quitters.set_index(["sex", "age", "draw"])
ranges = {m: limits(quitters[f"{m}_difference"]) for m in ("le", "hale", "unhealthy")}
table = by_age[by_age.index.isin(AGES, level="age")].assign(
    **{
        f"{m}_gain_{end}": ranges[m][end]
        for m in ("le", "hale")
        for end in ("low", "high")
    }
)
kept = drawn["draw"].nunique()
basis = (
    f"The small print is the middle 95% of {kept:,} possible draws out of {draws:,}."
)
page.table(
    table.assign(reach=100 * table["reach"]).rename(
        columns={"reach": "percent_reaching"}
    ),
    "quitting-gains",
    rows="Stops at",
    columns={
        "le_gain": Column("Gain at that age: LE", interval=True),
        "hale_gain": Column("Gain at that age: HALE", interval=True),
        "le_loss": "Never smoker's lead: LE",
        "hale_loss": "Never smoker's lead: HALE",
        "percent_reaching": Column("Per 20-year-old: % reach it", 0),
        "le_gain_from_start": "Per 20-year-old: LE",
        "hale_gain_from_start": "Per 20-year-old: HALE",
    },
    evidence=APPLIED,
    caption="Years gained by stopping, against smoking on. The lead is what a never smoker of that "
    f"age has over a smoker who goes on. {setting} {basis}",
)
men, women = by_age.loc["male"], by_age.loc["female"]
at_once = gains(population, replace(stopping, half_life=0), AGES, rules)
unhealthy, sudden = (t["le_gain"] - t["hale_gain"] for t in (table, at_once))
unsmoked = gains(population, stopping, [20], rules).loc["male", 20]
page.quote(
    draws=draws,
    **{
        f"range_{m}": " to ".join(
            number(x, signed=m == "unhealthy")
            for x in ends.loc[("male", 50), ["low", "high"]]
        )
        for m, ends in ranges.items()
    },
    stops_at_20=years_more(unsmoked["le_gain"] - unsmoked["le_loss"]),
    opening_le=years_more(men["le_gain"][50]),
    opening_hale=years_more(men["hale_gain"][50]),
    man_30=years_more(men["le_gain"][30]),
    man_60=years_more(men["le_gain"][60]),
    woman_30=years_more(women["le_gain"][30]),
    woman_60=years_more(women["le_gain"][60]),
    lead_60=years_more(men["le_loss"][60]),
    reach_60=percent(men["reach"][60]),
    plan_60=years_more(men["le_gain_from_start"][60]),
    least_unhealthy=number(unhealthy.min(), 2, signed=True),
    most_unhealthy=number(unhealthy.max(), 2, signed=True),
    rises=f"{(unhealthy > 0).sum()} of the {len(table)}",
    rises_at_once=int((sudden > 0).sum()),
)

# %% [markdown]
# A man who stops at 30 has {glue:text}`man_30` than one who smokes on, and a woman
# {glue:text}`woman_30`. At 60 he has {glue:text}`man_60` and she {glue:text}`woman_60`. Moving him
# into the never smokers' life table would have promised him {glue:text}`lead_60`. Of the men who
# smoke at 20, {glue:text}`reach_60` reach 60, so a plan to stop then is worth {glue:text}`plan_60`.
#
# The gain in LE less the gain in HALE is the change in unhealthy years. A fall would be
# {doc}`absolute compression <cohort_hale>`. They rise in {glue:text}`rises` rows, and the change
# runs from {glue:text}`least_unhealthy` to {glue:text}`most_unhealthy` years. With no lag they
# would rise in {glue:text}`rises_at_once` of the rows. For a man who stops at 50, the change has
# an interval of {glue:text}`range_unhealthy` years.
#
# ## At any age
#
# In the figure, the space between the dotted line and the solid one is what stopping does not give
# back.

# %% tags=["hide-input"]
page.save(by_age, "quitting-gains-by-age")
page.figure(
    quitting_figures.gains_by_age(by_age),
    "quitting-gains-by-age",
    evidence=APPLIED,
    caption=f"The gain from stopping at each age, per person alive at that age. {setting}",
    alt="Three lines for each sex, against the age of stopping. A man has "
    f"{years_more(men['le_gain'][25])} by stopping at 25, and {years_more(men['le_gain'][80])} by "
    "stopping at 80.",
)

# %% [markdown]
# A gain is the difference between two whole futures. Here they are side by side, with that of a
# person of the same age who never smoked.

# %% tags=["hide-input"]
quitting_control.show(
    page,
    {
        h: gains(
            population, replace(stopping, half_life=h), quitting_control.AGES, rules
        )
        for h in HALF_LIVES
    },
    half_life,
    f"Everyone has a normal weight. Quitters' risks fall to those of {falls_to} smokers. {source}",
)

# %% [markdown]
# ## Beside real men
#
# {cite:t}`doll2004` followed 34,439 male British doctors for 50 years. Those born in 1900–30 who
# went on smoking cigarettes died about 10 years younger than lifelong non-smokers. Stopping at 30,
# 40, 50 or 60 gained about 10, 9, 6 or 3 years. Their survival curves start at the age of stopping,
# or at 35 for the youngest, so the gain to compare is the one **per man alive at that age**.
#
# A smaller study followed 1,373 men in the Dutch town of Zutphen. There, average cigarette smoking
# cost 6.8 years, and stopping at 40 gained 4.6 {cite:p}`streppel2007`. We fitted nothing to either
# study. We read their abstracts, and have the ages from which they count second-hand.
#
# Nobody can regain more than smoking costs, and that cost differs between populations. So the
# fairer comparison is the **share of the loss** that stopping gives back.

# %% tags=["hide-input"]
beside = beside_studies(men)
page.table(
    beside,
    "quitting-beside-studies",
    rows="Stops at",
    columns={
        "model": "Years gained: Model",
        "study": "Years gained: Study",
        "difference": Column("Years gained: Diff.", signed=True),
        "model_percent": Column("% of the loss regained: Model", 0),
        "study_percent": Column("% of the loss regained: Study", 0),
    },
    evidence=APPLIED,
    caption="Men's gains in LE, in the model and in two studies. The loss is what smoking on "
    "costs, from 30 beside the doctors and from 40 beside Zutphen. The doctors' figures are "
    f"rounded to whole years. In the model: {setting[0].lower()}{setting[1:]}",
)
survivors = lives.table()["alive"].xs((0, "male"), level=["variant", "sex"]).unstack()
doctors, zutphen = beside.loc["British doctors"], beside.loc["Men of Zutphen"]
page.quote(
    model_shares=listing(map(of_loss, doctors["model_percent"])),
    zutphen_share=of_loss(zutphen["model_percent"][40]),
    loss_30=men["le_loss"][30],
    reading="This run has other settings than the book, so we do not judge the gaps."
    if page.changed
    else why_the_years_differ(men, survivors["healthy"]),
)

# %% [markdown]
# Stopping at 30, 40, 50 and 60 gives back {glue:text}`model_shares` of the model's loss, and gave
# back about 100%, 90%, 60% and 30% of the doctors'. At 40 the men of Zutphen regained 68%, where
# the model has {glue:text}`zutphen_share`. In the model, smoking on from 30 costs a man
# {glue:text}`loss_30` years, where the doctors lost about 10.
#
# {glue:text}`reading`
#
# The studies are of other men in other times, who chose when to stop, and we cannot say how much of
# any gap that explains.
#
# ## How much rests on the half-life?
#
# We run the model again with the shortest and the longest of the four half-lives, and with no lag
# at all. We also let risks fall only as far as those of RIVM's **former smokers**. That class is an
# average over recent and long-ago quitters, so it is harsh on a man who stopped at 30 and is now
# 70. It already holds a lag of its own, which any half-life above 0 counts a second time.

# %% tags=["hide-input", "fold-tables"]
trials = pd.concat(
    {
        (end, h): gains(population, Move(stopping.before, risks, h), AGES, rules)
        for end, risks in RISKS.items()
        for h in HALF_LIVES
    },
    names=["falls_to", "half_life"],
)
page.save(trials, "quitting-half-lives")
by_trial = trials["le_gain"].xs("male", level="sex").unstack("age", sort=False)
shown = by_trial.rename(columns=lambda age: f"stops_at_{age}")
shown = shown.rename("To the risks of {} smokers".format, level="falls_to")
shown = shown.rename("{:.10g}".format, level="half_life")
page.table(
    shown,
    "quitting-half-lives-men",
    rows="Half-life (years)",
    columns={f"stops_at_{age}": f"Years gained by stopping at: {age}" for age in AGES},
    evidence=APPLIED,
    caption="Men's gains in LE under other assumptions, per man alive at that age. The doctors "
    f"gained about 10, 9, 6 and 3 years. {source}",
)
to_never = by_trial.loc["never"]
worst = (by_trial - doctors["study"]).abs().max(axis=1)
page.quote(
    **{f"quick_{age}": to_never[age][4.4] for age in (30, 60)},
    **{f"slow_{age}": to_never[age][13.3] for age in (30, 60)},
    nearest=number(np.floor(10 * worst.min()) / 10),
    carried=years_more(to_never[60][0] - men["le_loss"][60]),
)

# %% [markdown]
# Take risks that end at never smokers'. From a half-life of 4.4 years to one of 13.3, the gain at
# 30 goes from {glue:text}`quick_30` to {glue:text}`slow_30` years, and the gain at 60 from
# {glue:text}`quick_60` to {glue:text}`slow_60`. Never quote a gain without its half-life. Every row
# of the table misses one of the doctors' four figures by {glue:text}`nearest` years or more.
#
# With no lag at all, a man who stops at 60 has {glue:text}`carried` than a never smoker. Their
# rates are the same from that day, so this is the work of the diseases that he carries with him.
#
# ## Losing weight
#
# The same equation moves an obese person who never smokes to a lower class of weight, for good. We
# have no half-life for weight, so we borrow the one for smoking, and show the gain with no lag
# beside it.

# %%
slimming = Move({"bmi": "obese"}, {}, half_life)
slimmed = gains(population, slimming, AGES, rules)

# %% tags=["hide-input", "fold-tables"]
ways = {"normal": ("To normal", slimmed)}
if "overweight" in population.factors["bmi"].classes:
    halfway = replace(slimming, after={"bmi": "overweight"})
    ways["overweight"] = ("To overweight", gains(population, halfway, AGES, rules))
no_lag = gains(population, replace(slimming, half_life=0), AGES, rules)
ways["normal_at_once"] = ("To normal, no lag", no_lag)
keys = {f"{way}_{m}": (way, m) for way in ways for m in ("le", "hale")}
page.table(
    pd.DataFrame({key: ways[way][1][f"{m}_gain"] for key, (way, m) in keys.items()}),
    "quitting-weight",
    rows="Loses weight at",
    columns={key: f"{ways[way][0]}: {m.upper()}" for key, (way, m) in keys.items()},
    evidence=APPLIED,
    caption="Years gained by leaving the obese class, per person alive at that age. Nobody "
    f"smokes. Risks fall {pace(half_life)}, or at once in the last two columns. {source}",
)
page.quote(
    slim_le=years_more(slimmed["le_gain"]["male", 50]),
    slim_hale=years_more(slimmed["hale_gain"]["male", 50]),
)

# %% [markdown]
# An obese man who reaches a normal weight at 50 has {glue:text}`slim_le` of life, and
# {glue:text}`slim_hale` in full health. Read that as a what-if. The relative risks compare people
# of different weights, not people before and after losing it, and we have checked these gains
# against no study.
#
# ## A generation that quits
#
# A health minister's question is about everybody. Take a generation of 20-year-olds, of whom
# {glue:text}`men_smoking` of the men and {glue:text}`women_smoking` of the women smoke, as in the
# inputs. The rest count as never smokers, and nobody starts later. At every birthday from 21, a
# share $\lambda$ of the smokers stop for good.
#
# One pool of former smokers would mix last year's quitters with those of thirty years ago. But if
# stopping does not depend on health, we can deal out the quitting ages at 20. A smoker gets age $x$
# with chance
#
# $$
# \lambda\,(1 - \lambda)^{x - 21}.
# $$ (quitting-ages)
#
# Each age has a cohort that we can already follow, with its own diseases and its own clock. The
# generation is their weighted sum.

# %%
chances = sorted({0, 0.01, 0.03, 0.1, 1, quit_rate})
generation = live_mixed(population, stopping, chances, rules)

# %% tags=["hide-input"]
start = generation.xs(20, level="age")
summary = pd.DataFrame(
    {
        "percent_smoking_at_60": 100 * generation["at_risk"].xs(60, level="age"),
        "le": start["le"],
        "hale": start["hale"],
        "le_gain": start["le"].sub(start["le"].loc[0.0], level="sex"),
        "hale_gain": start["hale"].sub(start["hale"].loc[0.0], level="sex"),
    }
)
page.save(generation, "quitting-generation-by-age")
page.table(
    summary.swaplevel()
    .rename(lambda q: f"{100 * q:.10g}%", level="chance")
    .rename_axis(["sex", "quit_rate"]),
    "quitting-generation",
    rows="Stop each year",
    columns={
        "percent_smoking_at_60": "% who smoke at 60",
        "le": "At 20: LE",
        "hale": "At 20: HALE",
        "le_gain": Column("Gain over no quitting: LE", 2),
        "hale_gain": Column("Gain over no quitting: HALE", 2),
    },
    evidence=APPLIED,
    caption="A generation under yearly quit rates. Years per 20-year-old, smoker or not. The rates "
    f"are illustrations, not Dutch data. {setting}",
)
chosen = summary.loc[quit_rate, "male"]
lived = generation["years"].xs("male", level="sex").unstack("chance")
added = (lived[quit_rate] - lived[0]).to_numpy()
page.quote(
    men_smoking=percent(start["at_risk"][0.0, "male"]),
    women_smoking=percent(start["at_risk"][0.0, "female"]),
    quit_rate=f"{100 * quit_rate:.10g}%",
    generation_le=years_more(chosen["le_gain"]),
    generation_hale=years_more(chosen["hale_gain"]),
    when=f"Of those added years of life, {percent(added[70 - 20 :].sum() / added.sum())} are lived "
    "from the age of 70."
    if added.min() > -1e-12 and added.sum() > 1e-6
    else "",
)

# %% [markdown]
# If {glue:text}`quit_rate` of smokers stop each year, the average man of 20 has
# {glue:text}`generation_le` of life than if none did, and {glue:text}`generation_hale` in full
# health. That is a third kind of gain: it is averaged over those who never smoked as well.
# {glue:text}`when`
#
# ## What it means
#
# The gap between smokers and never smokers is not what a smoker gains by stopping. He keeps the
# diseases that he has, and his risk may take years to fall. Before you compare two gains, ask whom
# each is averaged over: smokers alive at that age, smokers of 20, or a whole generation.
#
# To the assumptions of {doc}`the disease model <disease_model>`, this chapter adds five:
#
# - One half-life serves every disease, age and sex, though the reviews find that it differs.
# - The old risk depends on age, not on how long or how much a person has smoked. A man who stops
#   on his 20th birthday, where the model starts, has {glue:text}`stops_at_20` of life than a never
#   smoker. So the model may understate the gain from stopping young.
# - Stopping does not slow a disease that has begun. The half-life acts on new cases, so deaths from
#   a disease fall later still.
# - Smokers' extra deaths from other causes fade like the rest. Some must come from diseases that
#   the model does not follow, and that a real quitter would keep.
# - Nobody relapses, and nobody stops because they are ill.
#
# ## Exercises
#
# **1.** A smoker's relative risk of a disease is 20. If the half-life is 10 years and the risk
# falls towards 1, how long after stopping does it reach 2?

# %% tags=["solution"]
years = 10 * np.log2((20 - 1) / (2 - 1))
print(f"The excess must fall from 19 to 1, which takes {years:.0f} years.")

# %% [markdown]
# **2.** A man of 40 can stop now, or at 50. What does the wait cost him? Why is it not the
# difference between the two gains at those ages?

# %% tags=["solution"]
gain, reach = men["le_gain"], men["reach"]
survives = reach[50] / reach[40]
print(f"The two gains differ by {gain[40] - gain[50]:.2f} years.")
print(f"But he has a {survives:.1%} chance of reaching 50 to collect the second.")
print(f"So the wait costs {gain[40] - survives * gain[50]:.2f} years.")

# %% [markdown]
# **3.** Many people put on weight when they stop. Take a hard case: a smoker of normal weight stops
# at 40 and becomes obese for life. Is stopping still worth it?

# %% tags=["solution"]
heavier = replace(stopping, after={**stopping.after, "bmi": "obese"})
for sex, years in gains(population, heavier, [40], rules)["hale_gain"][:, 40].items():
    print(f"{label(sex)}: {years_more(years)} in full health than by smoking on.")
print("This lets the risks of obesity arrive at the pace at which the others fade.")
