# %% [markdown]
# # How much health do these patients lose?
#
# A health economist in {glue:text}`place` is assessing a treatment for patients aged
# {glue:text}`age`. Her committee gives priority to severe illness, so it asks how much health these
# patients stand to lose. Other people of their age can expect {glue:text}`qale` quality-adjusted
# life years (QALYs), {glue:text}`discounted`. The patients can expect {glue:text}`theirs`.
# {glue:text}`basis`
#
# You will learn to compute quality-adjusted life expectancy (QALE) for any of 187 countries and
# territories, to turn it into a **QALY shortfall**, and to see how much rests on borrowed data. You
# need {doc}`value sets <value_sets>` and {doc}`QALE <qale_countries>` first. To ask your own
# question:
#
# ```console
# $ hale run any_country -p country Kenya -p age 45 -p patient_qalys 3.2
# ```

# %% tags=["parameters"]
# Whose death rates to use: an English name, or an ISO alpha-3 code.
country = "Poland"  # text
# The year of the UN death rates.
year = 2020  # 2000 | 2010 | 2020
# Whose mean EQ-5D scores to use. auto is the country's own if it is listed, and
# else the UK's. A file has the columns age and utility, and optionally sex.
norms = "auto"  # auto | DEU | DNK | ESP | GBR | NLD | USA | file
# Whose values to use. auto is the set that the norms were published under. Any
# other is an estimate from simulated respondents. A file has term and decrement.
value_set = "auto"  # auto | DEU | DNK | ESP | GBR | JPN | NLD | USA | file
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

# %% tags=["hide-input"]
import pandas as pd

import hale
from hale.core.bands import spread
from hale.core.life_table import SEXES
from hale.datasets import eq5d_sets as eq5d
from hale.datasets import norm_tables as known
from hale.datasets.countries import find_country
from hale.datasets.un import un_death_rates
from hale.publishing.chapters import norm_words, qale_words
from hale.publishing.page import APPLIED, CALIBRATED, Column, Page, style
from hale.publishing.page.words import at_most, label, number, percent
from hale.quality.patients import (
    Patients,
    raised,
    shortfall,
    single_years,
    yearly_qalys,
)

page = Page("any_country", globals())
code = find_country(country)
chosen = known.choose(code, norms, value_set, age)
KIND = CALIBRATED if chosen.is_rescaled else APPLIED
place = qale_words.country(code)
rate = (
    f"discounted at {100 * discount:g}% a year" if discount else "without discounting"
)
cautions = norm_words.cautions(chosen, code, year, age)
if patient_qalys:
    cautions.append(norm_words.matching(chosen, age, rate))
page.notes([*cautions, *chosen.notes])
DEATHS = f"UN death rates for {place} in {year}"
SOURCE = f"{DEATHS}, with {norm_words.describe(chosen)}."
page.quote(place=place, age=age, year=str(year), discounted=rate)
page.quote(basis=norm_words.basis(chosen, code))

# %% [markdown]
# ## Everyone's years
#
# QALE needs death rates and **norms**, the mean {term}`EQ-5D` scores at each age. The UN estimates
# death rates for almost every country {cite:p}`un2024`. Norms are scarcer: this book has them for
# six {cite:p}`kind1999,szende2014`. For any other we must borrow. More countries have published
# norms, Poland among them {cite:p}`golicki2015`. For a real appraisal, look for your country's own
# and {doc}`bring them as a file <../book/norms>`.
#
# The UN's rates come in five-year bands, and patients come in all ages. So we split each band into
# single years, in a way that keeps its deaths and its years lived. The rest is Sullivan's sum.


# %%
def life_tables(code, year):
    rates = {sex: un_death_rates(code, year, sex) for sex in SEXES}
    return {sex: single_years(hale.life_table(rates[sex], sex=sex)) for sex in SEXES}


tables, scores = life_tables(code, year), chosen.from_birth
plain = {sex: hale.sullivan(tables[sex], utility=scores[sex]) for sex in SEXES}

# %% tags=["hide-input"]
by_age = pd.concat(
    {
        sex: plain[sex][["le"]].assign(
            qale=plain[sex]["he"],
            qale_discounted=hale.sullivan(
                tables[sex], utility=scores[sex], discount=discount
            )["he"],
        )
        for sex in SEXES
    },
    names=["sex"],
)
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
    caption=f"Life expectancy and QALE in {place}. Years ahead; each third column is QALE {rate}. "
    f"{SOURCE} {children}The file results/any-country-all-ages.csv has every age.",
)
woman = by_age.loc["female"].loc[age]
page.quote(
    her_life=woman["le"],
    her_qale=woman["qale"],
    her_discounted=woman["qale_discounted"],
)

# %% [markdown]
# A woman of {glue:text}`age` has {glue:text}`her_life` years ahead, worth {glue:text}`her_qale`
# QALYs. As the committee counts them, {glue:text}`discounted`, they come to
# {glue:text}`her_discounted`. There are no intervals, because neither the UN's rates nor these
# norms come to us with their errors. That does not make them exact.
#
# ## The shortfall
#
# Let $Q$ be the {term}`discounted <discounting>` QALE of people of the patients' age $x$. Each
# later year of age $y$ adds the years lived $L_y$, times the norm $\bar u_y$, discounted at the
# rate $r$:
#
# $$
# Q = \frac{1}{l_x} \sum_{y \ge x} \frac{L_y \, \bar u_y}{(1 + r)^{y - x}}.
# $$ (discounted-qale)
#
# We work it out by hand for each sex, and mix the two as the patients are mixed.


# %%
def by_hand(table, norm):
    ahead = table.loc[age:]
    delay = (1 + discount) ** (ahead.index - age)
    return (ahead["Lx"] * spread(norm, ahead.index) / delay).sum() / ahead["lx"][age]


mix = {"female": women, "male": 1 - women}
q = sum(mix[sex] * by_hand(tables[sex], scores[sex]) for sex in mix)
print(f"Q = {q:.1f}")

# %% [markdown]
# Let $Q^*$ be the patients' own QALYs under current care. The **absolute shortfall** is the QALYs
# lost. The **proportional shortfall** is the share of their future health that this represents:
#
# $$
# \mathit{AS} = Q - Q^*, \qquad \mathit{PS} = \frac{Q - Q^*}{Q}.
# $$ (shortfall)
#
# In an appraisal, $Q^*$ comes from a model of the disease, and you give it as `patient_qalys`.
# Without one, two ratios describe an illness: for the rest of life it multiplies every death rate
# by one number, and every score by another. {glue:text}`described`

# %%
ill = {sex: raised(tables[sex], mortality_ratio) for sex in mix}
modelled = sum(mix[sex] * by_hand(ill[sex], quality_ratio * scores[sex]) for sex in mix)
q_ill = patient_qalys or modelled
print(f"Q* = {q_ill:.1f}, so AS = {q - q_ill:.1f} and PS = {(q - q_ill) / q:.2f}")

# %% [markdown]
# The function `shortfall` computes equations {eq}`discounted-qale` and {eq}`shortfall`. Unlike our
# sum, it also discounts within the last band, from 100 on, which matters only for the very old.

# %%
patients = Patients(age, women, mortality_ratio, quality_ratio, patient_qalys or None)
result = shortfall(tables, scores, patients, discount)

# %% tags=["hide-input"]
group = f"aged {age}, {percent(women)} of them women"
illness = (
    f"the {patient_qalys:g} QALYs ahead that you gave"
    if patient_qalys
    else f"{mortality_ratio:g} times the death rates and {quality_ratio:g} times the score"
)
WHO = f"QALYs {rate}, for patients {group}, with {illness}."
COLUMNS = {
    "qale": Column("QALYs ahead: Everyone", 2),
    "patients": Column("QALYs ahead: Patients", 2),
    "absolute": Column("Shortfall: Absolute", 2),
    "proportional": Column("Shortfall: Proportional", 3),
}
years = {
    other: shortfall(life_tables(code, other), scores, patients, discount)
    for other in (2000, 2010, 2020)
    if other != year
}
by_year = pd.DataFrame(years | {year: result}).T.sort_index().rename_axis("year")
page.table(
    by_year,
    "any-country-shortfall",
    rows="Death rates of",
    columns=COLUMNS,
    evidence=KIND,
    caption=f"The QALY shortfall in {place}. {WHO} UN death rates for each year, with "
    f"{norm_words.describe(chosen)}.",
)
page.quote(
    qale=result["qale"],
    theirs=result["patients"],
    absolute=result["absolute"],
    proportional=percent(result["proportional"]),
    year_reach=at_most(by_year["absolute"].max() - by_year["absolute"].min()),
    described=f"This run has your figure, {patient_qalys:g}, so the ratios play no part."
    if patient_qalys
    else f"This run assumes {illness}.",
    negative="A negative shortfall means that the patients would do better than everyone else: "
    "check that their QALYs are for this age and discount rate."
    * bool(result["absolute"] < -1e-9),
)

# %% [markdown]
# At the death rates of {glue:text}`year`, the patients fall short by {glue:text}`absolute` QALYs,
# or {glue:text}`proportional` of what others can expect. {glue:text}`negative` The choice among the
# three years moves the absolute shortfall by up to {glue:text}`year_reach` QALYs.

# %% tags=["hide-input"]
terms = yearly_qalys(tables, scores, patients, discount)
terms = terms.reindex([*terms.index, 100], method="ffill")
figure, [axes] = style.panels()
axes.step(terms.index, terms["alive"], "k", where="post", label="Everyone: years alive")
area = {"step": "post", "linewidth": 0}
if patient_qalys:
    axes.fill_between(terms.index, terms["qale"], label="Everyone: QALYs", **area)
    areas = (
        "The area is everyone's QALYs. We know the patients' total, but not its timing"
    )
else:
    lower, upper = terms["patients"], terms["qale"]
    axes.fill_between(terms.index, lower, label="Patients: QALYs", **area)
    axes.fill_between(terms.index, lower, upper, label="The shortfall", **area)
    areas = "The two areas together are everyone's QALYs, and the upper one is the shortfall"
axes.set(
    xlabel="Age", ylabel=f"Per person alive at {age}", xlim=(age, 100), ylim=(0, 1.03)
)
axes.xaxis.get_major_locator().set_params(integer=True)
style.legend(figure)
page.figure(
    figure,
    "any-country-years",
    evidence=KIND,
    caption=f"What each year of age adds, up to 100. {areas}. {WHO} {SOURCE}",
    alt=f"A survival curve from age {age}, with the QALYs of each year shaded below it. Everyone's "
    f"add up to {number(result['qale'])}, and the patients' to {number(result['patients'])}.",
)

# %% [markdown]
# The unshaded space under the line is no part of the shortfall. It is what everyone loses to
# ordinary ill health, and to any discounting. The patients are compared with their neighbours, and
# not with perfect health.
#
# ## Whose norms?
#
# To borrow norms is to assume that people feel as well here as there. Only local norms could test
# that. But we can borrow from each of the six countries in turn, and see how far the answer moves.

# %%
by_norms = {
    lender: shortfall(tables, known.published(lender).from_birth, patients, discount)
    for lender in known.SURVEYS
}

# %% tags=["hide-input"]
by_norms = qale_words.by_name(pd.DataFrame(by_norms).T.rename_axis("norms"))
page.table(
    by_norms,
    "any-country-by-norms",
    rows="Norms and value set of",
    columns=COLUMNS,
    evidence=APPLIED,
    caption=f"The shortfall under six countries' published norms. {WHO} {DEATHS}. Each table of "
    "norms is second-hand, and under its own country's value set. Only the UK's is by sex.",
)
page.quote(
    lowest=by_norms["qale"].min(),
    highest=by_norms["qale"].max(),
    lowest_from=qale_words.country(by_norms["qale"].idxmin()),
    highest_from=qale_words.country(by_norms["qale"].idxmax()),
    absolutes=" to ".join(map(number, by_norms["absolute"].agg(["min", "max"]))),
    shares=" to ".join(
        number(share, 3) for share in by_norms["proportional"].agg(["min", "max"])
    ),
    why="Your figure for the patients stays fixed, though it too depends on a value set."
    if patient_qalys
    else "With the two ratios, higher norms raise Q and Q* alike, and largely cancel in the share.",
)

# %% [markdown]
# Everyone's QALE at {glue:text}`age`, {glue:text}`discounted`, runs from {glue:text}`lowest` with
# the norms of {glue:text}`lowest_from` to {glue:text}`highest` with those of
# {glue:text}`highest_from`. The absolute shortfall runs from {glue:text}`absolutes`, and the
# proportional one from {glue:text}`shares`. {glue:text}`why`
#
# These are six rich Western countries, surveyed between 1993 and 2003. The truth for another
# country, or for today, may lie outside their range.
#
# ## Whose values?
#
# Each row above changes two things at once: whose health was measured, and whose value set scored
# it. We would like to change the value set alone. But **a published norm cannot be scored again**.
# It is a mean, and the answers behind it are gone. A mean of 0.8 may come from many mild problems
# or from a few extreme ones, and value sets weigh those differently.
#
# We can only estimate. Take the {doc}`simulated respondents <qale_countries>` of all 15 countries,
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

# %% tags=["hide-input"]
base = known.published(chosen.country or known.LENDER)
rows = {}
for name in sorted(eq5d.VALUE_SETS, key=label):
    rows[name] = shortfall(
        tables, known.under(base, name).from_birth, patients, discount
    )
    if name in eq5d.PAPER_SETS and name != base.value_set:
        blind = known.under(base, name, left_out=name).from_birth
        rows[name]["left_out"] = shortfall(tables, blind, patients, discount)["qale"]
if chosen.value_set == eq5d.OWN:
    rows[eq5d.OWN] = result
by_values = pd.DataFrame(rows).T.rename_axis("value_set")
page.table(
    by_values,
    "any-country-by-value-set",
    rows="Value set of",
    columns=COLUMNS | {"left_out": Column("Check: Everyone, set left out", 2)},
    evidence=CALIBRATED,
    caption=f"The shortfall with one country's norms, rescaled with simulated respondents. {WHO} "
    f"{DEATHS}, starting from {norm_words.describe(base)}. The check repeats the first column "
    "with respondents calibrated without that row's value set. The norms' own set needs no "
    "rescaling, and the Danish one was never in the fit.",
)
page.quote(
    values_lowest=by_values["qale"].min(),
    values_highest=by_values["qale"].max(),
    check=at_most((by_values["left_out"] - by_values["qale"]).abs().max()),
    illustration="Your own norms name no value set, so the table uses the UK's as an example."
    * (chosen.country is None),
    severity=norm_words.severity(
        result, pd.concat([by_year, by_norms, by_values]), discount
    ),
)

# %% [markdown]
# With the same people's health throughout, everyone's QALE at {glue:text}`age`,
# {glue:text}`discounted`, runs from {glue:text}`values_lowest` to {glue:text}`values_highest`.
# Leaving a value set out of the calibration moves its figure by at most {glue:text}`check`.
# {glue:text}`illustration`
#
# That check tests the calibration, and not the assumption in equation {eq}`rescaled-norms`.
# {doc}`A test on real respondents <../book/norms>` does that. For a decision, use
# norms that were scored under the same value set as the patients.
#
# ## Is that severe?
#
# England's National Institute for Health and Care Excellence (NICE) gives extra weight to the QALYs
# that a treatment gains when the shortfall is large {cite:p}`nice2022`. It discounts at 3.5%, and
# takes whichever of the two shortfalls gives the higher weight. We have its thresholds second-hand:
#
# - The weight is 1.2 from an absolute shortfall of 12, or a proportional one of 0.85.
# - It is 1.7 from 18 or 0.95. Below all of these it is 1.
#
# {glue:text}`severity`
#
# This is no substitute for NICE's own calculation, even for the UK. A calculator made for that has
# England's life table and newer norms than ours {cite:p}`mcnamara2022`, and near a threshold
# {doc}`the difference <../book/norms>` can change the weight.
#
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
#
# ## Exercises
#
# These use the UK's norms, and equal numbers of men and women.
#
# **1.** An illness has five times the death rates and 0.7 times the score. Give it to patients of
# 20, 50 and 80, at a discount rate of 3.5%. How do the two shortfalls change with age?

# %% tags=["solution"]
british = known.published("GBR").scores
for start in (20, 50, 80):
    lost = shortfall(tables, british, Patients(start, 0.5, 5, 0.7), 0.035)
    print(f"At {start}: {lost['absolute']:4.1f} QALYs, or {lost['proportional']:.0%}")
print("The old have few QALYs to lose, but high death rates to multiply. So they lose")
print("the least in QALYs and the most as a share, which is why NICE looks at both.")

# %% [markdown]
# **2.** A disease leaves patients of 30 with 5 QALYs. Does their absolute shortfall reach 18? Try
# discount rates of 0, 1.5% and 3.5%, and keep the 5 as it is.

# %% tags=["solution"]
young = Patients(30, 0.5, qalys=5)
for r in (0, 0.015, 0.035):
    lost = shortfall(tables, british, young, r)["absolute"]
    print(f"At {r:.1%}: {lost:4.1f} QALYs, {'at least' if lost >= 18 else 'below'} 18")
print("A threshold in QALYs means nothing without its discount rate.")

# %% [markdown]
# **3.** The same patients live in Japan, India or Nigeria. Where is their disease most severe? Is
# that a fair basis for sharing out an international budget?

# %% tags=["solution"]
for other in ("JPN", "IND", "NGA"):
    lost = shortfall(life_tables(other, year), british, young, 0.035)
    print(f"{label(other):>7}: {lost['absolute']:.1f}, or {lost['proportional']:.0%}")
print("The same fate counts as less severe where other people die young too. For")
print("comparisons between countries, measure everyone against one life table.")
