# %% [markdown]
# # Why do two countries differ?
#
# In the study of {cite:t}`heijink2011`, a Japanese woman of 20 can expect 58.7 quality-adjusted
# years, and a British woman 51.2. Each figure uses its own country's values. Do Japanese women live
# longer, report better health, or merely put a higher value on the same health?
#
# You will learn how to answer that with counterfactuals, why the answers do not add up to the gap,
# and how to get answers that do. You need {doc}`the last chapter <qale_countries>` first.

# %% tags=["parameters"]
# The country that the others are compared with. DNK needs a survey of your own.
reference = "GBR"  # DEU | DNK | ESP | GBR | JPN | NLD | USA
# The age at which QALE is computed.
age = 20  # 20 | 25 | 30 | 35 | 40 | 45 | 50 | 55 | 60 | 65 | 70 | 75 | 80 | 85
# The countries to pool, such as GBR,JPN,USA. Empty for all. Those that have a
# value set are compared.
countries = ""  # list
# Bootstrap resamples of the respondents.
replicates = 1000  # 10 to 10000
# Starts the random draws, of the simulated respondents and of the bootstrap.
seed = 2011  # 0 to 4294967295
# A CSV file of your own survey, in place of the simulated respondents. It needs
# two or more countries that have a value set.
respondents = ""  # file
# Its headings, such as weight=wt;mo=Q1. A weight is used only if you name it here.
columns = ""  # text
# What its codes mean, such as sex:1=male,2=female;education:8=.
codes = ""  # text
# The year of the UN death rates that go with the respondents.
year = 2000  # 2000 | 2010 | 2020
# The first age of the last age group, which stands for all older people.
open_age = 85  # 60 | 65 | 70 | 75 | 80 | 85

# %% tags=["hide-input"]
from itertools import permutations

import pandas as pd

import hale
from hale.datasets import eq5d_sets as eq5d
from hale.datasets import qale_study
from hale.publishing.chapters import heijink_tables, qale_figures
from hale.publishing.chapters.qale_words import (
    by_name,
    country,
    rmse,
    stratum,
    whose_answers,
)
from hale.publishing.page import APPLIED, CALIBRATED, Column, Page
from hale.publishing.page.words import label, number, years_more
from hale.quality.counterfactuals import FACTORS, decompose
from hale.quality.eq5d import value_table
from hale.quality.regression import regress

page = Page("qale_decomposition", globals())
study = qale_study.load(
    respondents,
    countries,
    year=year,
    age=age,
    open_age=open_age,
    seed=seed,
    columns=columns,
    codes=codes,
)
compared = [code for code in study.countries if code in eq5d.VALUE_SETS]
if reference not in compared or len(compared) < 2:
    raise hale.InputError(
        f"The respondents are from {', '.join(study.countries)}. This chapter needs the "
        f"reference, {reference}, and another of {', '.join(eq5d.VALUE_SETS)}. "
        "Change reference, countries or respondents."
    )
page.notes(study.notes)
values = value_table({code: hale.value_set(code) for code in compared})
regression = regress(study.survey, values, replicates, seed)

KIND = CALIBRATED if study.simulated else APPLIED
WHO = whose_answers(study)
SOURCE = f"Years of QALE at {age}. From {WHO}, with UN death rates for {year}."
TITLES = {part: title for part, (title, _) in qale_figures.PARTS.items()}
others = [code for code in compared if code != reference]
own, sex = "JPN" if "JPN" in others else others[0], study.years.index[0][1]
page.quote(who=WHO, example=stratum((own, sex)), reference=country(reference))

# %% [markdown]
# ## Three ingredients
#
# A country's quality-adjusted life expectancy ({term}`QALE`) is made of its **mortality** $m$, the
# **health states** $h$ that its people report, and the **values** $v$ that it puts on those states.
# Write it as $Q(m, h, v)$.
#
# Nothing says that the three must come from the same country. We can give a country the death rates
# of a **reference** country, marked with a star, and leave the rest alone. The result is a
# **{term}`counterfactual`**, and the change shows what mortality contributes:
#
# $$
# \begin{aligned}
# \Delta_m &= Q(m^*, h, v) - Q(m, h, v), \\
# \Delta_h &= Q(m, h^*, v) - Q(m, h, v), \\
# \Delta_v &= Q(m, h, v^*) - Q(m, h, v).
# \end{aligned}
# $$ (counterfactuals)
#
# A change is positive where the reference's ingredient gives more QALE. Swapping all three gives
# the reference's own QALE, so that change is the whole **gap**.
#
# :::{warning}
# The paper's respondents are not public. Unless you give {doc}`a survey <../book/eq5d_inputs>`,
# this chapter uses simulated ones, calibrated to the paper's Table 3. They show how the method
# behaves, and are no new evidence about these countries.
# :::
#
# Here it is by hand for {glue:text}`example`, with {glue:text}`reference` as the reference. The
# mean scores come from the last chapter's regression, on {glue:text}`who`.

# %%
scores = regression.means()


def Q(mortality, health, values):
    years = study.years.loc[mortality, sex]  # to be lived in each age group
    return (years * scores[values][health, sex]).sum()


start = Q(own, own, own)
print(f"Own QALE         {start:6.2f}")
print(f"Swap mortality   {Q(reference, own, own) - start:+6.2f}")
print(f"Swap health      {Q(own, reference, own) - start:+6.2f}")
print(f"Swap values      {Q(own, own, reference) - start:+6.2f}")
print(f"Swap all three   {Q(reference, reference, reference) - start:+6.2f}")

# %% [markdown]
# ## The parts need not add up
#
# Add the three changes, and in general you will not get the gap. QALE multiplies years by their
# quality, so an extra year is worth more where health is better. And a harsh value set costs more
# where more people are ill. What a swap does depends on the ingredients that stay.
#
# The paper shows the three changes. We add the **remainder** that they leave:
#
# $$
# \text{remainder} = \text{gap} - \Delta_m - \Delta_h - \Delta_v.
# $$ (remainder)
#
# `decompose` does this for every pair of countries that have a {term}`value set`.

# %%
splits = decompose(study.years, regression, compared)

# %% tags=["hide-input"]
page.save(splits, "qale-decomposition")
ours = by_name(splits.loc[reference])
page.table(
    ours,
    "qale-counterfactuals",
    rows="Country",
    columns={
        "qale": Column("Own QALE", 2),
        **{f: Column(f"Swapped alone: {TITLES[f]}", 2, signed=True) for f in FACTORS},
        "remainder": Column("Remainder", 2, signed=True),
        "gap": Column("Whole gap", 2, signed=True),
    },
    evidence=KIND,
    caption=f"What changes when a country takes one ingredient from {country(reference)}. {SOURCE}",
)
worst = splits["remainder"].abs().idxmax()
largest = (
    f"The largest remainder is {number(splits['remainder'][worst], signed=True)} years, for "
    f"{stratum((worst[2], worst[1]))} against {country(worst[0])}, where the whole gap is "
    f"{number(splits['gap'][worst], signed=True)}."
)
page.figure(
    qale_figures.splits(splits),
    "qale-counterfactuals",
    evidence=KIND,
    caption="The three counterfactuals, with each country in turn as the reference (after the "
    f"paper's Figure 3). {SOURCE} The remainder is our addition.",
    alt=f"A panel of stacked bars for each of {len(compared)} reference countries. {largest}",
)
opposed = (splits[FACTORS].max(axis=1) > 0) & (splits[FACTORS].min(axis=1) < 0)
page.quote(largest=largest, opposed=f"{opposed.sum()} of the {len(splits)}")

# %% [markdown]
# Read one row: the three coloured pieces and the grey remainder add up to the diamond, which is the
# whole gap. Coloured pieces on both sides of zero are ingredients that pull against each other.
# That happens here in {glue:text}`opposed` comparisons. Where it does, a small gap can hide large
# differences. {glue:text}`largest`
#
# ## A split that does add up
#
# Swap the ingredients one after another, and keep each swap. The three steps must then add up to
# the gap. But there are six orders to do it in, and the steps depend on the order.
#
# The **{term}`Shapley split`** takes each ingredient's mean step over all six. For ingredient $j$,
#
# $$
# \phi_j = \frac{1}{6} \sum_\text{orders} \bigl(Q_\text{after} - Q_\text{before}\bigr),
# $$ (shapley)
#
# where $Q_\text{before}$ and $Q_\text{after}$ are the QALEs just before and just after that order
# swaps $j$. The split is not in the paper. Here are the steps for {glue:text}`example`, with a row
# for each order: *m h v* swaps mortality first and values last.

# %%
steps = pd.DataFrame()
for order in permutations(FACTORS):
    source = dict.fromkeys(FACTORS, own)
    for factor in order:
        before = Q(**source)
        source[factor] = reference
        steps.loc[" ".join(name[0] for name in order), factor] = Q(**source) - before
steps.loc["Mean"] = steps.mean()
print(steps.round(2))

# %% tags=["hide-input"]
parts = {f"shapley_{factor}": TITLES[factor] for factor in FACTORS} | {
    "gap": "Whole gap"
}
page.table(
    ours,
    "qale-shapley",
    rows="Country",
    columns={key: Column(t, 2, signed=True, interval=True) for key, t in parts.items()},
    evidence=KIND,
    caption=f"The Shapley split of each country's gap to {country(reference)}. {SOURCE} The 95% "
    "intervals are from the bootstrap, and take death rates and value sets as exact."
    + (" They rest on assumed sample sizes." if study.simulated else ""),
)
row = ours.loc[sex, own]
page.quote(whose="the simulated respondents" if study.simulated else "your respondents")
page.quote(
    **{f: years_more(row[f"shapley_{f}"]) for f in FACTORS}, gap=years_more(row["gap"])
)

# %% [markdown]
# Take {glue:text}`example`, as {glue:text}`whose` describe them. In the Shapley split, the death
# rates of {glue:text}`reference` give them {glue:text}`mortality`. Its health states give them
# {glue:text}`health`, and its values {glue:text}`values`. Together that is the whole gap,
# {glue:text}`gap`, apart from rounding.
#
# ## Beside the paper
#
# The paper gives these results only as a figure, and we did not have the picture. But its Table 3
# holds two of them. The gap is the difference between two countries' own QALEs. And $\Delta_v$ is
# the difference between two columns of one row.

# %% tags=["hide-input", "fold-tables"]
table_3 = heijink_tables.table_3()["qale"]
printed = pd.DataFrame(
    [
        (
            r,
            s,
            c,
            table_3[c, s, r] - table_3[c, s, c],
            table_3[r, s, r] - table_3[c, s, c],
        )
        for r, c in permutations(eq5d.PAPER_SETS, 2)
        for s in ("male", "female")
    ],
    columns=["reference", "sex", "country", "values", "gap"],
)
comparable = study.simulated and age == 20
agreement = "This run has other respondents or another age, so it is not compared."
if comparable:
    misses = page.compare(
        ours,
        "qale-counterfactuals-beside-print",
        printed=printed[printed["reference"] == reference],
        rows="Country",
        columns={
            "values": Column("Values swapped alone", 2, signed=True),
            "gap": Column("Whole gap", 2, signed=True),
        },
        evidence=KIND,
        caption=f"Two parts of the comparison with {country(reference)}, beside differences "
        f"within the paper's Table 3. {SOURCE}",
    )
    agreement = page.verdict(
        f"The typical miss (RMSE) is {number(rmse(misses['values']), 2)} years for the values "
        f"and {number(rmse(misses['gap']), 2)} for the gap. Table 3 was in the fit, so this shows "
        "only how much the calibration and one simulated survey lose. All gaps of one sex share "
        "the error in the reference's QALE, so they tend to miss on the same side."
    )
page.quote(agreement=agreement)

# %% [markdown]
# {glue:text}`agreement`
#
# The paper's text also says which ingredient explains most in several comparisons. Those statements
# were not in the fit, though Table 3 goes far to settle them. We read "explains most" as the
# largest of the three changes, whatever its sign.

# %% tags=["hide-input", "fold-tables"]
said = heijink_tables.leading_factors(splits) if comparable else pd.DataFrame()
leaders = "This run's settings do not allow that check."
if len(said):
    page.table(
        said,
        "qale-leading-factors",
        rows="Country (the paper's ingredient)",
        columns={
            f: Column(f"Swapped alone: {TITLES[f]}", 2, signed=True, interval=True)
            for f in FACTORS
        },
        evidence=KIND,
        caption=f"The comparisons for which the paper names the main ingredient. {SOURCE} "
        "The 95% intervals rest on assumed sample sizes.",
    )
    count = said["verdict"].tolist().count
    leaders = page.verdict(
        f"These intervals settle only some of these {len(said)}. In {count('same')} the "
        f"paper's ingredient is clearly the largest, and in {count('other')} another is. In the "
        f"other {count('close')} the intervals overlap. That is a cautious test, and an interval "
        "for each difference could settle more. A miss may also be our model's. "
        "But for Japan against Germany, where the paper names values, its "
        "own Table 3 makes the rest of the gap more than twice the size of their part."
    )
page.quote(leaders=leaders)

# %% [markdown]
# {glue:text}`leaders`
#
# ## What it means
#
# When each country uses its own value set, part of the gap between two QALEs is no difference in
# life or health at all. Counterfactuals show how large that part is. Report their remainder, or use
# a split that has none.
#
# The Shapley split is a fair way to share out an overlap, and no more than that. Neither split
# finds causes. "Health states" are what people report, which also depends on how they were asked
# and on what they expect of their health.
#
# That ends the three papers. {doc}`The next chapter <your_data>` puts the methods to work on your
# own files.
#
# ## Exercises
#
# **1.** Turn the comparison round, so that the reference takes the other country's health states.
# Is the change the same with the opposite sign? Is the Shapley part?

# %% tags=["solution"]
for column in ("health", "shapley_health"):
    there, back = (
        splits[column][reference, sex, own],
        splits[column][own, sex, reference],
    )
    print(f"{column:>14}: {there:+.2f} one way, {back:+.2f} the other")
print("A single swap keeps the death rates and values of the country it starts from.")
print("The Shapley split averages over both countries', so it is symmetric.")

# %% [markdown]
# **2.** Score both countries with the reference's value set. What is the gap now, and how does it
# divide between mortality and health?

# %% tags=["solution"]
a, b = own, reference
mortality = (Q(b, a, b) - Q(a, a, b) + Q(b, b, b) - Q(a, b, b)) / 2
health = (Q(a, b, b) - Q(a, a, b) + Q(b, b, b) - Q(b, a, b)) / 2
print(
    f"Gap {Q(b, b, b) - Q(a, a, b):+.2f}: mortality {mortality:+.2f}, health {health:+.2f}"
)
print("Values drop out, and two ingredients have only two orders to average.")

# %% [markdown]
# **3.** Compare $\Delta_m$ with the gap in plain life expectancy. Why do they differ?

# %% tags=["solution"]
longer = study.tables[reference, sex]["ex"][age] - study.tables[own, sex]["ex"][age]
change = splits["mortality"][reference, sex, own]
print(f"{label(sex)}: life expectancy {longer:+.2f} years, QALE {change:+.2f}")
print("Each year gained or lost counts only at the mean score of the age it falls in.")
