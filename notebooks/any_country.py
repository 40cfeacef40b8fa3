# %% [markdown]
# # 12. QALY shortfall: how much health do patients lose?
#
# A health economist is assessing a treatment for patients aged {eval}`age`. Her committee gives
# priority to severe illness, so it asks how much health these patients stand to lose. In her
# country ({eval}`country`), other people of their age can expect {eval}`result["qale"]:.1f`
# quality-adjusted life years (QALYs), discounted at {eval}`100 * discount:g`% a year. The patients
# can expect {eval}`result["patients"]:.1f`. The figures for health are
# {eval}`scores.attrs["origin"]`.
#
# You will learn to write the discounted sum behind these numbers, to turn it into a **QALY
# shortfall** for any of 187 countries and territories, and to see how much rests on borrowed data.
# You need {doc}`value sets <value_sets>` and {doc}`QALE <qale_countries>` first.

# %% tags=["parameters"]
# Whose death rates to use: an English name, or an ISO alpha-3 code.
country = "Poland"  # text
# The year of the UN death rates.
year = 2020  # 2000 | 2010 | 2020
# Whose mean EQ-5D scores to use. auto is the country's own if it has any, and
# else the UK's. A file has the columns age and utility, and optionally sex.
norms = "auto"  # auto | DEU | DNK | ESP | GBR | NLD | USA | code | file
# Whose values to use. auto is the set that the norms were published under. Any
# other is an estimate from simulated respondents. A file has term and decrement.
value_set = "auto"  # auto | DEU | DNK | ESP | GBR | JPN | NLD | USA | code | file
# Whether the patients' QALYs are under a three-level or a five-level value set.
# Norms on the other scale are refused. auto follows the norms.
instrument = "auto"  # auto | 3L | 5L
# Yearly discount rate.
discount = 0.035  # 0 to 0.2
# The patients' age.
age = 60  # 0 to 99
# The share of the patients who are women.
women = 0.5  # 0 to 1
# The patients' death rates, as a multiple of everyone's.
mortality_ratio = 5.0  # 1 to 15
# The patients' mean score, as a share of everyone's.
quality_ratio = 0.7  # 0 to 1
# The patients' discounted QALYs with current care, from your own model. Above 0,
# this replaces the two ratios.
patient_qalys = 0.0  # 0 to 100

# %%
import matplotlib.pyplot as plt
import pandas as pd

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from hale.core.life_table import SEXES
from hale.datasets import eq5d_sets as eq5d
from hale.datasets import norm_tables as known
from hale.datasets.countries import find_country
from hale.publishing.chapters import norm_words, qale_words
from hale.publishing.page import APPLIED, CALIBRATED, Column, Page
from hale.publishing.page.words import at_most, label, number, percent

page = Page("any_country", globals())
CODE = find_country(country)
chosen = known.choose(CODE, norms, value_set, age, instrument)
KIND = CALIBRATED if chosen.is_rescaled else APPLIED
RATE = (
    f"discounted at {100 * discount:g}% a year" if discount else "without discounting"
)
PLACE = qale_words.country(CODE)
DEATHS = f"UN death rates for {PLACE} in {year}"
SOURCE = f"{DEATHS}, with {norm_words.describe(chosen)}."

# %% [markdown]
# ## The idea
#
# Nobody lives in full health for ever, so it would be unfair to blame a disease for all that its
# patients lack. We compare them with their neighbours: people of the same age and sex, with the
# ordinary risks of illness and death. The QALYs that those people can expect are their
# quality-adjusted life expectancy ({term}`QALE`). The shortfall is how far the patients fall below
# it.
#
# ![Three bars. The longest is other people's years of life. The second, Q, is shorter: their QALYs.
# The third is as long as the second, and is split into the patients' QALYs, Q star, and the
# shortfall.](../book/diagrams/diagram-shortfall.svg)
#
# ## Everyone's years
#
# QALE needs a life table. The UN estimates death rates for almost every country {cite:p}`un2024`,
# in five-year bands. Patients come in all ages, so we ask for each band to be split into single
# years, in a way that keeps its deaths and its years lived. `pivot` then sets the death rates `mx`
# of the two sexes side by side.

# %%
tables = hale.datasets.un_life_tables(country, year, single_years=True)
rates = tables.pivot(index="age", columns="sex", values="mx")
print(rates.loc[age:].head(3).round(4))

# %% [markdown]
# It also needs **norms**, the mean {term}`EQ-5D` scores of the general population at each age.
# These are scarcer: `hale.datasets.list_eq5d_norms` lists those that hale has, most of them from
# {cite:t}`szende2014`. For other countries we must borrow, and `otherwise` says from whom. With
# `from_birth`, the youngest adults' score also stands for children.

# %% tags=["remove-stderr"]
scores = hale.datasets.eq5d_norms(
    country if norms == "auto" else norms,
    otherwise="GBR",
    value_set=None if value_set == "auto" else value_set,
    instrument=None if instrument == "auto" else instrument,
    from_birth=True,
)
utility = scores.pivot(index="age", columns="sex", values="utility")
print(utility.round(2).to_string(max_rows=20))

# %% [markdown]
# Each row is the first age of a band, and the last serves all older ages. These norms are
# {eval}`scores.attrs["origin"]`. More countries have published norms than hale holds, Poland among
# them {cite:p}`golicki2015`. For a real appraisal, look for your country's own, and set the
# parameter `norms` to {doc}`a file of them <../book/norms>`.

# %% tags=["remove-input"]
cautions = norm_words.cautions(chosen, CODE, year, age)
if patient_qalys:
    cautions.append(norm_words.matching(chosen, age, RATE))
page.notes([*cautions, *chosen.notes])


# %% [markdown]
# ### The discounted sum
#
# The committee counts distant years for less than near ones. At a yearly {term}`discount
# <discounting>` rate $r$, a year that lies $t$ years ahead is divided by $(1 + r)^t$. At 3.5%, a
# year 20 years from now counts for half.
#
# The rest is Sullivan's sum. For each age $y$ from the patients' age $x$ on, take the years lived
# $L_y$, multiply by the norm $\bar u_y$, and discount. Share the total among the $l_x$ survivors,
# and you have everyone's discounted QALE:
#
# $$
# Q = \sum_{y \ge x} \frac{L_y}{l_x} \, \frac{\bar u_y}{(1 + r)^{y - x}}.
# $$ (discounted-qale)
#
# Our function gives the terms of this sum, one for each age. `reindex` with `"ffill"` repeats a
# band's norm for every year in the band.


# %%
def yearly_qalys(rates, utility, age, discount):
    """What each later age adds to the discounted QALE at `age`."""
    table = hale.life_table(rates.loc[age:])
    years = table["Lx"] / table["lx"][age]
    score = utility.reindex(table.index, method="ffill")
    return years * score / (1 + discount) ** (table.index - age)


# %% [markdown]
# Women and men have different death rates, so we do the sum for each sex, and then mix the two as
# the patients are mixed. The parameter `women` is the women's share.
#
# Later we shall use the same function for the patients, so it can also multiply every death rate by
# a `mortality_ratio` and every score by a `quality_ratio`. For now both are 1.


# %%
def mixed_qalys(mortality_ratio=1, quality_ratio=1):
    total = 0
    for sex, share in {"female": women, "male": 1 - women}.items():
        mx, score = mortality_ratio * rates[sex], quality_ratio * utility[sex]
        total += share * yearly_qalys(mx, score, age, discount)
    return total


everyone = mixed_qalys()
q = everyone.sum()
print(f"The first year adds {everyone[age]:.2f} QALYs.")
print(f"All the years add up to Q = {q:.1f}.")

# %% [markdown]
# The first year is not discounted, so it is worth about the norm itself. Later years add less,
# because fewer people are alive, because their scores tend to be lower, and because of the
# discounting.
#
# $Q$ has no interval, because neither the UN's rates nor the norms come to us with their errors.
# That does not make it exact.

# %% [markdown] tags=["page-only"]
# The table shows how much each step takes away: from years of life to QALYs, and from those to
# discounted QALYs.


# %% tags=["remove-input"]
def expectancies(sex):
    table, utility = (
        tables[tables["sex"] == sex].set_index("age"),
        chosen.from_birth[sex],
    )
    plain = hale.sullivan(table, utility=utility)
    discounted = hale.sullivan(table, utility=utility, discount=discount)
    return plain[["le"]].assign(qale=plain["he"], qale_discounted=discounted["he"])


by_age = pd.concat({sex: expectancies(sex) for sex in SEXES}, names=["sex"])
by_age = by_age.query("age >= @chosen.youngest")
page.save(by_age, "any-country-all-ages")
shown = by_age.query("age in (0, 20, 40, 60, 80, @age)").unstack("sex")
first = int(chosen.scores.index[0])
children = f"Below {first}, we assume the youngest band's score. " * (
    first > chosen.youngest
)
titles = {"le": "Life", "qale": "QALE", "qale_discounted": "Discounted"}
page.table(
    shown.set_axis([f"{sex}_{key}" for key, sex in shown], axis=1),
    "any-country-qale",
    rows="Age",
    columns={
        f"{sex}_{key}": f"{label(sex)}: {title}"
        for sex in SEXES
        for key, title in titles.items()
    },
    evidence=KIND,
    caption=f"Life expectancy and QALE in {PLACE}. Years ahead; each third column is QALE "
    f"{RATE}. {SOURCE} {children}The file results/any-country-all-ages.csv has every age.",
)

# %% [markdown]
# ## The shortfall
#
# Let $Q^*$ be the patients' own discounted QALYs under current care. The **absolute shortfall** is
# the QALYs that they lose. The **proportional shortfall** is that loss as a share of what others
# can expect:
#
# $$
# \mathit{AS} = Q - Q^*, \qquad \mathit{PS} = \frac{Q - Q^*}{Q}.
# $$ (shortfall)
#
# In an appraisal, $Q^*$ comes from a model of the disease, and you give it as the parameter
# `patient_qalys`. Without one, we sketch an illness with the two ratios. For the rest of life, it
# multiplies every death rate by {eval}`mortality_ratio:g` and every score by
# {eval}`quality_ratio:g`.
# {eval}`"You gave your own figure, so the ratios play no part here." if patient_qalys else ""`

# %%
ill = mixed_qalys(mortality_ratio, quality_ratio)
q_ill = patient_qalys or ill.sum()  # your own figure, unless it is 0
print(f"Q* = {q_ill:.1f}, so AS = {q - q_ill:.1f} and PS = {(q - q_ill) / q:.2f}")

# %% [markdown]
# Because we kept the terms of both sums, we can draw them. The area under the upper line is $Q$.
# With the two ratios, the patients' QALYs fill its lower part, and what is left is the shortfall. A
# total given as `patient_qalys` has no timing, so it cannot be drawn.

# %% tags=["remove-output"]
figure, ax = plt.subplots()
ax.step(everyone.index, everyone, "k", where="post", label="Everyone's QALYs")
if not patient_qalys:
    ax.fill_between(ill.index, ill, step="post", label="The patients' QALYs")
    ax.fill_between(ill.index, ill, everyone, step="post", label="The shortfall")
ax.set(xlabel="Age", ylabel=f"QALYs per person alive at {age}")
ax.set(xlim=(age, 100), ylim=(0, 1))
ax.legend()
plt.show()

# %% tags=["remove-input"]
group = f"aged {age}, {percent(women)} of them women"
ILLNESS = (
    f"the {patient_qalys:g} QALYs ahead that you gave"
    if patient_qalys
    else f"{mortality_ratio:g} times the death rates and {quality_ratio:g} times the score"
)
WHO = f"QALYs {RATE}, for patients {group}, with {ILLNESS}."
page.figure(
    figure,
    "any-country-years",
    evidence=KIND,
    caption=f"What each year of age adds, up to 100. {WHO} {SOURCE}",
    alt=f"The QALYs of each year from age {age}, falling towards 0. Everyone's add up to "
    f"{number(q)}, and the patients' to {number(q_ill)}.",
)

# %% [markdown]
# ### The same from hale
#
# `hale.quality.shortfall` takes the life tables, the norms and a description of the patients. That
# has either their `qalys` or the two ratios. We will use it several times, so we keep it in a
# dictionary, which `**` spreads into arguments. The answer is a table of one row, and `.iloc[0]`
# takes that row.

# %%
patients = {"age": age, "women": women, "discount": discount}
if patient_qalys:
    patients.update(qalys=patient_qalys)
else:
    patients.update(mortality_ratio=mortality_ratio, quality_ratio=quality_ratio)

result = hale.quality.shortfall(tables, scores, **patients).iloc[0]
print(f"Q:  ours {q:.2f}, hale {result['qale']:.2f}")
print(f"Q*: ours {q_ill:.2f}, hale {result['patients']:.2f}")

# %% [markdown]
# Our figures and hale's can differ a little where death rates are very high, as in infancy or
# extreme old age. There hale takes more care over when in the year people die, and it goes on
# discounting past 100.
#
# The shortfalls are in `absolute` and `proportional`. The patients fall short by
# {eval}`result["absolute"]:z.1f` QALYs, or {eval}`result["proportional"]:z.0%` of what others can
# expect. {eval}`"A negative shortfall means that they would do better than everyone else, so check
# that their QALYs are for this age and discount rate." if result["absolute"] < -1e-9 else ""`
#
# ## Is that severe?
#
# England's National Institute for Health and Care Excellence (NICE) gives extra weight to the QALYs
# that a treatment gains when the shortfall is large {cite:p}`nice2022`. It discounts at 3.5%, and
# takes whichever of the two shortfalls gives the higher weight. We have its thresholds second-hand:
#
# | Weight | Absolute, from | Proportional, from |
# |---|---|---|
# | 1.2 | 12 QALYs | 0.85 |
# | 1.7 | 18 QALYs | 0.95 |
#
# Below all of these the weight is 1. At 1.2, each QALY that the treatment gains counts a fifth
# more. `hale.quality.severity_weight` looks the weight up.

# %%
if discount == 0.035:
    weight = hale.quality.severity_weight(result["absolute"], result["proportional"])
    print(f"These patients get a weight of {weight:g}.")
else:
    print("The thresholds do not apply at this rate.")

# %% [markdown]
# This is no substitute for NICE's own calculation, even for the UK. A calculator made for that has
# England's life table and newer norms than our default {cite:p}`mcnamara2022`, and near a threshold
# {doc}`the difference <../book/norms>` can change the weight.
#
# ## How firm is the answer?
#
# We chose the year of the death rates, and we chose the norms. A careful analyst tries the other
# choices too. Take the year first: mortality changes over time, and 2020 was a pandemic year.
# `shortfall` splits five-year bands by itself, so we need not ask for single years.

# %% tags=["remove-output"]
rows = {}
for other in (2000, 2010, 2020):
    then = hale.datasets.un_life_tables(country, other)
    rows[other] = hale.quality.shortfall(then, scores, **patients).iloc[0]
by_year = pd.DataFrame(rows).T.drop(columns="age")
by_year.round(2)

# %% tags=["remove-input"]
COLUMNS = {
    "qale": Column("QALYs ahead: Everyone", 2),
    "patients": Column("QALYs ahead: Patients", 2),
    "absolute": Column("Shortfall: Absolute", 2),
    "proportional": Column("Shortfall: Proportional", 3),
}
page.table(
    by_year.rename_axis("year"),
    "any-country-shortfall",
    rows="Death rates of",
    columns=COLUMNS,
    evidence=KIND,
    caption=f"The QALY shortfall in {PLACE}. {WHO} UN death rates for each year, with "
    f"{norm_words.describe(chosen)}.",
)

# %% [markdown]
# Across the three years, the absolute shortfall runs from {eval}`by_year["absolute"].min():z.1f` to
# {eval}`by_year["absolute"].max():z.1f` QALYs.
#
# Now the norms. To borrow them is to assume that people feel as well here as there, and only a
# local survey could test that. But we can borrow from each survey in turn, and see how far the
# answer moves. We keep to norms on the same scale as ours, because scores under a three-level set,
# a five-level set and a set of ratings measure in different units.

# %% tags=["remove-output"]
scale = scores.attrs["scale"] or ("5L" if instrument == "5L" else "3L")
lenders = hale.datasets.list_eq5d_norms().query("scale == @scale")

rows = {}
for lender in lenders["norms"]:
    borrowed = hale.datasets.eq5d_norms(lender, from_birth=True)
    rows[lender] = hale.quality.shortfall(tables, borrowed, **patients).iloc[0]
by_norms = pd.DataFrame(rows).T.drop(columns="age")
by_norms.round(2)

# %% tags=["remove-input"]
page.table(
    qale_words.by_name(by_norms.rename_axis("norms")),
    "any-country-by-norms",
    rows="Norms",
    columns=COLUMNS,
    evidence=APPLIED,
    caption=f"The shortfall under published norms. {WHO} {DEATHS}. Each table of norms is "
    "second-hand, and under the value set of its own country.",
)

# %% [markdown]
# The absolute shortfall runs from {eval}`by_norms["absolute"].min():z.1f` to
# {eval}`by_norms["absolute"].max():z.1f` QALYs. With the two ratios the proportional one hardly
# moves, because higher norms raise $Q$ and $Q^*$ alike. A total given as `patient_qalys` stays
# fixed while $Q$ changes, and then both shortfalls move.
#
# Most of these surveys are from rich countries, and many are old. The truth for another country, or
# for today, may lie outside their range. {doc}`The page on norms <../book/norms>` describes each.
#
# From country to country two things change at once: whose health was measured, and whose value set
# scored it. We would like to change the value set alone, but **a published norm cannot be scored
# again**. A mean of 0.8 may come from many mild problems or from a few extreme ones, and value sets
# weigh those differently. The parameter `value_set` gives only an estimate, made with simulated
# respondents. For a decision, use norms that were scored under the same value set as the patients.

# %% [markdown] tags=["page-only"]
# [The appendix](#any-country-appendix) shows how that estimate is made.

# %% [markdown]
# ## What it means
#
# A shortfall is the distance between two QALEs. Both must have the same age, sexes, value set and
# discount rate, and the result should be quoted with all four and with the source of its norms.
# It measures how ill the patients are under current care, and says nothing of what a new treatment
# would give back.
#
# The UN's figures are estimates, and lean on models where deaths are poorly registered. They may
# differ from a country's official table, which {doc}`the chapter on your own data <your_data>` can
# read. The two ratios are a rough picture of a disease, because real ones progress, remit and
# strike unevenly.

# %% [markdown] tags=["page-only"]
# To get this page for your own patients:
#
# ```console
# $ hale run any_country -p country Kenya -p age 45 -p patient_qalys 3.2
# ```

# %% [markdown]
# ## Exercises
#
# All three use the UK's norms, the death rates of 2020, and equal numbers of women and men.
#
# **1.** An illness has five times the death rates and 0.7 times the score. Write a function
# `shortfall_at(age)` that gives its absolute and proportional shortfall in Poland, discounted at
# 3.5%. How do the two change from patients of 20 to 50 and 80?

# %% [markdown] tags=["hint"]
# Load the Polish life tables and the norms of `"GBR"` once. Inside the function, call
# `hale.quality.shortfall` with `age`, `women`, `discount` and the two ratios.

# %% tags=["solution"]
polish = hale.datasets.un_life_tables("Poland", 2020)
british = hale.datasets.eq5d_norms("GBR")


def shortfall_at(age):
    illness = {"mortality_ratio": 5, "quality_ratio": 0.7}
    lost = hale.quality.shortfall(
        polish, british, age=age, women=0.5, discount=0.035, **illness
    ).iloc[0]
    return lost["absolute"], lost["proportional"]


for start in (20, 50, 80):
    absolute, proportional = shortfall_at(start)
    print(f"At {start}: {absolute:.1f} QALYs, or {proportional:.0%}")

# %% [markdown] tags=["solution"]
# The old have few QALYs to lose, but high death rates to multiply. So they lose the least in QALYs
# and the most as a share. Either measure alone would favour one age group, and NICE looks at both.

# %% [markdown] tags=["check"]
# At 80 you should get {eval}`absolute:.1f` QALYs, or {eval}`proportional:.0%`.

# %% [markdown]
# **2.** A disease leaves Polish patients of 30 with 5 QALYs. Does their absolute shortfall reach
# 18? Try discount rates of 0, 1.5% and 3.5%, and keep the 5 as it is.

# %% [markdown] tags=["hint"]
# Give `qalys=5` in place of the two ratios. A rate of 1.5% is `discount=0.015`.

# %% tags=["solution"]
young = {"age": 30, "women": 0.5, "qalys": 5}
for rate in (0, 0.015, 0.035):
    lost = hale.quality.shortfall(polish, british, discount=rate, **young).iloc[0]
    print(f"At {rate:.1%}: {lost['absolute']:.1f} QALYs")

# %% [markdown] tags=["solution"]
# It does at the two lower rates, but not at 3.5%. Most of what these patients lose lies decades
# ahead, where discounting takes the most. A threshold in QALYs means nothing without its rate.

# %% [markdown] tags=["check"]
# At 3.5% you should get {eval}`lost["absolute"]:.1f` QALYs.

# %% [markdown]
# **3.** The patients of exercise 2 live in Japan, India or Nigeria. At 3.5%, where is their disease
# most severe? Is that a fair basis for sharing out an international budget?

# %% [markdown] tags=["hint"]
# Only the life tables change. `hale.datasets.un_life_tables` takes a country's English name.

# %% tags=["solution"]
for home in ("Japan", "India", "Nigeria"):
    there = hale.datasets.un_life_tables(home, 2020)
    lost = hale.quality.shortfall(there, british, discount=0.035, **young).iloc[0]
    print(f"{home:>7}: {lost['absolute']:.1f} QALYs, or {lost['proportional']:.0%}")

# %% [markdown] tags=["solution"]
# In Japan. The same fate counts as less severe where other people die young too, which would send
# the money to where lives are already longest. To compare countries, measure everyone against one
# life table.

# %% [markdown] tags=["check"]
# For Nigeria you should get {eval}`lost["absolute"]:.1f` QALYs.

# %% [markdown] tags=["replication"]
# ## Appendix: norms under another value set
#
# (any-country-appendix)=
# The answers behind a published norm are gone, so we can only estimate what another value set would
# make of them. Take the {doc}`simulated respondents <qale_countries>` of all 15 countries,
# and score them under both sets. In each age band, that gives their mean loss from full health
# under the old set, $\delta$, and under the new, $\delta'$. We then assume that the loss in the
# norm $\bar u$ changes in the same proportion:
#
# $$
# \bar u' = 1 - (1 - \bar u)\, \frac{\delta'}{\delta}.
# $$ (rescaled-norms)
#
# This is what the parameter `value_set` does. The level of health still comes from the real survey,
# and only the mix of problems is simulated.


# %% tags=["replication", "remove-input"]
def shortfall_under(rescaled):
    tidy = rescaled.from_birth.melt(
        var_name="sex", value_name="utility", ignore_index=False
    )
    return hale.quality.shortfall(tables, tidy, **alike).iloc[0].drop("age")


# QALYs on another scale cannot be set against these norms, so the ratios stand in for them.
ratios = {"mortality_ratio": mortality_ratio, "quality_ratio": quality_ratio}
alike = patients if scale == "3L" else {**patients, "qalys": None, **ratios}
if scale != "3L":
    WHO = f"QALYs {RATE}, for patients {group}, with the two ratios."
base = known.published(chosen.code if known.can_be_rescaled(chosen) else known.LENDER)
each_set = {}
for name in sorted(eq5d.VALUE_SETS, key=label):
    each_set[name] = shortfall_under(known.under(base, name))
    if name in eq5d.PAPER_SETS and name != base.value_set:
        blind = known.under(base, name, left_out=name)
        each_set[name]["left_out"] = shortfall_under(blind)["qale"]
if chosen.is_rescaled and chosen.value_set not in each_set:
    each_set[chosen.value_set] = result.drop("age")
by_values = pd.DataFrame(each_set).T.rename_axis("value_set")
page.table(
    by_values,
    "any-country-by-value-set",
    rows="Value set of",
    columns=COLUMNS | {"left_out": Column("Check: Set left out", 2)},
    evidence=CALIBRATED,
    caption=f"The shortfall with one country's norms, rescaled with simulated respondents. {WHO} "
    f"{DEATHS}, starting from {norm_words.describe(base)}. The check repeats the first column "
    "with respondents calibrated without that row's value set. The norms' own set needs no "
    "rescaling, and the Danish one was never in the fit.",
)
moved = at_most((by_values["left_out"] - by_values["qale"]).abs().max())
every_row = pd.concat([by_year, by_norms] + [by_values] * (scale == "3L"))

# %% [markdown] tags=["replication"]
# {eval}`"" if base.code == chosen.code else "Your norms cannot be rescaled, so these are the
# UK's."` With the same people's health throughout, everyone's QALE at {eval}`age`, {eval}`RATE`,
# runs from {eval}`by_values["qale"].min():.1f` to {eval}`by_values["qale"].max():.1f`.
#
# Leaving a value set out of the calibration moves its figure by at most {eval}`moved`. That tests
# the calibration, and not the assumption in equation {eq}`rescaled-norms`.
# {doc}`A test on real respondents <../book/norms>` does that.
#
# Could any of these choices change NICE's weight?
# {eval}`norm_words.severity(result, every_row, discount)`
