# %% [markdown]
# # 10. Decomposing QALE: why do two countries differ?
#
# In the study of {cite:t}`heijink2011`, a Japanese woman of 20 can expect 58.7 quality-adjusted
# years, and a British woman 51.2. Each figure uses its own country's values. Do Japanese women live
# longer, report better health, or merely put a higher value on the same health?
#
# A health minister would act differently on each answer. You will learn to split such a gap by
# swapping one ingredient at a time, to see why the parts do not add up, and to write a split whose
# parts do. You need {doc}`the last chapter <qale_countries>` first.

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

# %%
from itertools import permutations

import matplotlib.pyplot as plt
import pandas as pd

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from hale.publishing.chapters import heijink_tables, qale_figures, qale_words
from hale.publishing.chapters.qale_words import by_name, country, rmse, stratum
from hale.publishing.page import APPLIED, CALIBRATED, Column, Page
from hale.publishing.page.words import number

page = Page("qale_decomposition", globals())
qale_words.check_settings(respondents, columns, codes, age, open_age)

# %% [markdown]
# ## Three ingredients
#
# A country's quality-adjusted life expectancy ({term}`QALE`) is made of three things. Its
# **mortality** says how many years are lived at each age. The **health states** that its people
# report say what those years are like. Its **values** say what each state is worth. Two countries
# can differ in all three.
#
# We load the respondents as in the last chapter.
#
# :::{warning}
# The paper's respondents are not public. Unless you give {doc}`a survey <../book/eq5d_inputs>`,
# this chapter uses simulated ones, calibrated to the paper's results and with assumed sample sizes.
# They show how the method behaves, and are no new evidence about these countries.
# :::

# %% tags=["remove-stderr"]
if respondents:
    people = hale.read_eq5d_survey(
        respondents, countries=countries, columns=f"weight=;{columns}", codes=codes
    )
else:
    people = hale.datasets.simulated_eq5d_survey(countries, seed=seed)
source = "your survey" if respondents else "the simulated survey"

# %% [markdown]
# Only a country with a {term}`value set` of its own has all three ingredients. We take the paper's
# six and Denmark, and compare each with one **reference** country. So we need the reference and at
# least one other.

# %%
with_values = {"DEU", "DNK", "ESP", "GBR", "JPN", "NLD", "USA"}
compared = sorted(with_values & set(people["country"]))
if reference not in compared or len(compared) < 2:
    raise hale.InputError(
        f"This chapter needs the reference, {reference}, and another of "
        f"{', '.join(sorted(with_values))}. Of those, the respondents are from "
        f"{', '.join(compared) or 'none'}. Change reference, countries or respondents."
    )
print(*compared)

# %% [markdown]
# The pooled regression scores every country's answers under every one of these sets. `fit.means()`
# lists the result: a `predicted` mean score for each `country`, `sex`, `value_set` and `age`. So we
# already know what one country's values would make of another's answers.

# %%
sets = {code: hale.value_set(code) for code in compared}
fit = hale.quality.fit_scores(
    people, sets, by="country", open_age=open_age, resamples=replicates, seed=seed
)
means = fit.means()
tables = hale.datasets.un_life_tables(people["country"].unique(), year)
names = hale.datasets.un_countries().set_index("country")["name"]

# %% tags=["remove-input"]
page.notes(qale_words.survey_notes(people, means, year, age))
simulated = not respondents
KIND = CALIBRATED if simulated else APPLIED
WHO = qale_words.whose_answers(people, simulated)
SOURCE = f"Years of QALE at {age}. From {WHO}, with UN death rates for {year}."
TITLES = {part: title for part, (title, _) in qale_figures.PARTS.items()}

# %% [markdown]
# Nothing in the arithmetic says that the three ingredients must come from the same country. Write
# QALE as $Q(m, h, v)$, where each letter says whose mortality, health states or values are used. As
# a function, it picks a life table and a column of scores, and does the last chapter's sum.


# %%
def qale(mortality, health, values, sex):
    """QALE with each ingredient from the country whose code is given for it."""
    table = tables.query("country == @mortality and sex == @sex").set_index("age")
    rows = means.query("country == @health and value_set == @values and sex == @sex")
    scores = rows.set_index("age")["predicted"]
    years = table["Lx"].loc[age:] / table["lx"][age]
    return (years * scores.reindex(years.index, method="ffill")).sum()


# %% [markdown]
# We follow one comparison through the chapter: women in Japan against the reference, where the
# settings allow it. The code of our country is in `own`. With all three ingredients from one place
# we get that place's QALE, and the **gap** is the country's less the reference's. A simulated
# survey has chance in it like any other, so do not expect the exact figures of our opening.

# %%
others = [code for code in compared if code != reference]
own = "JPN" if "JPN" in others else others[0]
sex = "female" if "female" in set(people["sex"]) else "male"

own_qale = qale(own, own, own, sex)
reference_qale = qale(reference, reference, reference, sex)
gap = own_qale - reference_qale
print(f"{names[own]}, {sex}: {own_qale:.2f} years")
print(f"{names[reference]}, {sex}: {reference_qale:.2f} years")
print(f"Gap in {source}: {gap:+.2f}")

# %% [markdown]
# ## Swap one ingredient
#
# Give the country the reference's death rates, and leave its health and values alone. No such
# population exists, so its QALE is called a **{term}`counterfactual`**. Whatever the country loses
# in the swap, it owed to its own death rates. That is mortality's part of the gap.
#
# ![Three ingredients make a QALE. The country starts with its own mortality, health states and
# values. Swapping only its mortality for the reference's gives a counterfactual, and the first QALE
# less the second is mortality's part. Swapping all three gives the reference's QALE, and the first
# less that is the whole gap.](../book/diagrams/diagram-qale-swap.svg)
#
# The other two parts are found in the same way. With a star for the reference's ingredient,
#
# $$
# \begin{aligned}
# \Delta_m &= Q(m, h, v) - Q(m^*, h, v), \\
# \Delta_h &= Q(m, h, v) - Q(m, h^*, v), \\
# \Delta_v &= Q(m, h, v) - Q(m, h, v^*).
# \end{aligned}
# $$ (counterfactuals)
#
# Like the gap, each is the country less the reference. A part is positive where the country's own
# ingredient gives more QALE.
#
# In code we keep a *recipe*, a dictionary that says where each ingredient comes from. Writing
# `**recipe` passes its entries to `qale` as arguments. A swap changes one entry in a copy of it.

# %%
PARTS = ["mortality", "health", "values"]
start = {"mortality": own, "health": own, "values": own}


def swap(recipe, part):
    """QALE under `recipe`, less QALE once `part` comes from the reference."""
    swapped = recipe.copy()
    swapped[part] = reference
    return qale(**recipe, sex=sex) - qale(**swapped, sex=sex)


alone = pd.Series({part: swap(start, part) for part in PARTS})
print(alone.round(2).to_string())

# %% [markdown]
# In {eval}`source`, the country's own death rates are worth {eval}`alone["mortality"]:+z.2f` years
# to it, compared with the reference's. Its health states are worth {eval}`alone["health"]:+z.2f`.
#
# The third part, {eval}`alone["values"]:+z.2f`, is no difference in life or health at all. It comes
# from scoring the same answers in two ways.
#
# ## The parts need not add up
#
# The three parts come to {eval}`alone[PARTS].sum():+z.2f` years, and the gap is {eval}`gap:+z.2f`.
# A small example shows why the two can differ. Suppose that one country lives 60 years at a score
# of 0.9, which is 54 QALYs, and the reference 50 years at 0.8, which is 40. The gap is 14.
#
# Swap the years alone, and the country loses 10 years at 0.9, or 9 QALYs. Swap the score alone, and
# it loses 0.1 in each of 60 years, or 6. That makes 15. The better quality *of the extra years*,
# 10 × 0.1, has been counted in both swaps.
#
# Values overlap with health in the same way, because a harsh value set costs more where more people
# are ill. Overlaps can have either sign, so the parts may come to more than the gap or to less. The
# paper shows the three parts, and we add the **remainder** that they leave:
#
# $$
# \begin{aligned}
# \text{remainder} = {} & \text{gap} \\
# & - (\Delta_m + \Delta_h + \Delta_v).
# \end{aligned}
# $$ (remainder)
#
# `hale.quality.split_gap` makes these swaps for every country and sex. `own_values=True` tells it
# that each country uses the value set of its own name. The result has a row for each `part`, whose
# size in years is in `difference`. The part `total` is the gap.

# %%
against = {"country": reference}
single = hale.quality.split_gap(
    fit, tables, against, method="one_at_a_time", own_values=True, age=age
)
found = single.query("country == @own and sex == @sex").set_index("part")["difference"]

alone["remainder"] = gap - alone[PARTS].sum()
print(pd.DataFrame({"ours": alone, "hale": found[alone.index]}).round(2))

# %% [markdown]
# ## A split that does add up
#
# Swap the ingredients one after another, and *keep* each swap. After three steps the country has
# turned into the reference, so the steps must add up to the gap. In the small example, swapping the
# years first costs 9. That leaves 50 years, in which the lower score costs 5, and 9 + 5 is 14.
#
# But with the score first, the steps are 6 for the score and 8 for the years. Neither order is more
# right than the other, so we take the mean: 8.5 for the years and 5.5 for the score. The overlap
# has been shared equally.
#
# This is the **{term}`Shapley split`**, which is not in the paper. Three ingredients can be swapped
# in six orders, so the part of ingredient $j$ is
#
# $$
# \phi_j = \frac{1}{6} \sum_\text{orders} \bigl(Q_\text{before} - Q_\text{after}\bigr),
# $$ (shapley)
#
# where $Q_\text{before}$ and $Q_\text{after}$ are the QALEs just before and just after that order
# swaps $j$. First we write the steps of one order.


# %%
def steps_in(order):
    """Each ingredient's step, when they are swapped in `order` and stay swapped."""
    recipe, steps = start.copy(), {}
    for part in order:
        steps[part] = swap(recipe, part)
        recipe[part] = reference
    return steps


# %% [markdown]
# `permutations` lists the six orders. We name each by its initials, so the row *m h v* swaps
# mortality first and values last.

# %%
orders = pd.DataFrame(columns=PARTS, dtype=float)
for order in permutations(PARTS):
    initials = " ".join(part[0] for part in order)
    orders.loc[initials] = steps_in(order)

print(orders.assign(total=orders.sum(axis=1)).round(2))

# %% [markdown]
# Every row adds up to the gap, but look down a column. The step for health runs from
# {eval}`orders["health"].min():+z.2f` to {eval}`orders["health"].max():+z.2f` years, depending on
# what was swapped before it. The mean of each column is its Shapley part, and that is what
# `split_gap` gives unless you ask for another method.

# %%
shapley = hale.quality.split_gap(fit, tables, against, own_values=True, age=age)
example = shapley.query("country == @own and sex == @sex").set_index("part")

agreed = pd.DataFrame({"ours": orders.mean(), "hale": example["difference"][PARTS]})
print(agreed.round(2))

# %% [markdown]
# ## Every country against the reference
#
# `hale.plot.gap` draws the whole result. Parts that put a country ahead of the reference go to the
# right of zero, and parts that put it behind go to the left. The diamond is their sum, the gap.

# %% tags=["remove-output"]
wide = shapley.pivot(index=["country", "sex"], columns="part", values="difference")
most_by_values = wide["values"].abs().idxmax()

figure, ax = plt.subplots(figsize=(6, 1.6 + 0.28 * len(wide)))
hale.plot.gap(wide.rename(index=names), ax=ax)
ax.set_xlabel(f"QALE less the reference's ({reference}), years")
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "qale-gap-parts",
    evidence=KIND,
    caption=f"The Shapley split of each country's QALE less that of {country(reference)}. {SOURCE}",
    alt="A stacked bar for each country and sex. The gaps run from "
    f"{number(wide['total'].min(), signed=True)} to {number(wide['total'].max(), signed=True)} "
    "years.",
)

# %% [markdown]
# A bar with pieces on both sides of zero has ingredients that pull against each other. There a
# small gap can hide large differences, so two countries with the same QALE need not be alike.
#
# The largest part for values is {eval}`wide["values"][most_by_values]:+z.1f` years
# ({eval}`names[most_by_values[0]]`, {eval}`most_by_values[1]`). Those years come only from
# how the answers were scored.
#
# The parts are estimates too. `split_gap` repeats the whole split in each of the
# {eval}`replicates:,` resamples, and gives 95% limits as `difference_low` and `difference_high`.
# Here they are for our one comparison.

# %% tags=["remove-output"]
example[["difference", "difference_low", "difference_high"]].round(2)

# %% tags=["remove-input"]
page.table(
    example.loc[:, "difference":].rename(TITLES | {"total": "Whole gap"}),
    "qale-gap-intervals",
    rows="Part",
    columns={"difference": Column("Years", 2, signed=True, interval=True)},
    evidence=KIND,
    caption=f"The Shapley split for {stratum((own, sex))}, with {country(reference)} as the "
    f"reference. {SOURCE} The 95% intervals are from the bootstrap."
    + " They rest on assumed sample sizes."
    * simulated,
    verbatim=True,
)

# %% [markdown]
# The bootstrap redraws only the respondents, and takes the death rates and value sets as exact. So
# a narrow interval for mortality or for values does not mean that those are known so well. It shows
# only how little that part depends on who answered the survey.

# %% [markdown] tags=["page-only"]
# The paper gives its split only as a figure, which we did not have.
# {ref}`The appendix <qale-split-appendix>` redraws it from its description, and compares the two
# results that can be worked out from the paper's tables.

# %% [markdown]
# ## What it means
#
# So why are Japanese women ahead of British women? Hardly because of their values: in the paper,
# British values would take only 0.1 years off their QALE. They live longer and report better
# health. The paper finds that the longer life counts for most, and at the default settings our
# simulated survey cannot tell the two parts apart.
#
# Between other countries, much of the gap can come from the value sets, and so be no difference in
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
# **1.** Turn the comparison round, so that the reference takes the health states of `own` and keeps
# its other ingredients. What is the reference's QALE less that counterfactual? Is it $\Delta_h$
# with the opposite sign?

# %% [markdown] tags=["hint"]
# `swap` always takes from the reference, so call `qale` yourself. Its second argument says whose
# health is used. $\Delta_h$ is `alone["health"]`.

# %% tags=["solution"]
back = reference_qale - qale(reference, own, reference, sex)
print(f"{alone['health']:+.2f} one way, {back:+.2f} the other")

# %% [markdown] tags=["solution"]
# In general it is not. A single swap keeps the death rates and values of the country that it starts
# from. The Shapley split averages over both countries', so turning it round changes only its signs.

# %% [markdown] tags=["check"]
# You should get {eval}`back:+z.2f` years.

# %% [markdown]
# **2.** A study that scores both countries with one value set has only two ingredients, and two
# orders. Write a function `two_way(values)` that gives the Shapley parts of mortality and health
# for `own` less `reference`, with both scored under the set `values`. Try the reference's set.

# %% [markdown] tags=["hint"]
# You need four QALEs: with neither ingredient swapped, with each alone, and with both. Then follow
# the small example. Mortality's part is the mean of its step when it goes first and when it goes
# second.


# %% tags=["solution"]
def two_way(values):
    neither = qale(own, own, values, sex)
    only_mortality = qale(reference, own, values, sex)
    only_health = qale(own, reference, values, sex)
    both = qale(reference, reference, values, sex)
    mortality = ((neither - only_mortality) + (only_health - both)) / 2
    health = ((neither - only_health) + (only_mortality - both)) / 2
    return mortality, health


by_mortality, by_health = two_way(reference)
print(f"Mortality {by_mortality:+.2f}, health {by_health:+.2f}")

# %% [markdown] tags=["solution"]
# This is what `split_gap` does without `own_values=True`, once for each value set.

# %% [markdown] tags=["check"]
# Mortality's part is {eval}`by_mortality:+z.2f` years, and health's is {eval}`by_health:+z.2f`.

# %% [markdown]
# **3.** Find the gap in plain life expectancy at `age`, `own` less `reference`, for the same sex.
# Compare it with $\Delta_m$. Why do they differ?

# %% [markdown] tags=["hint"]
# Life expectancy is the column `ex` of `tables`. Pick the rows for `sex` and `age` with `query`,
# and index them by `country`.

# %% tags=["solution"]
life = tables.query("sex == @sex and age == @age").set_index("country")["ex"]
longer = life[own] - life[reference]
print(f"Life expectancy {longer:+.2f}, QALE {alone['mortality']:+.2f}")

# %% [markdown] tags=["solution"]
# Each year gained or lost counts only at the mean score of the age that it falls in. Such years
# tend to fall in old age, when scores are lowest.

# %% [markdown] tags=["check"]
# The gap in life expectancy is {eval}`longer:+z.2f` years.

# %% [markdown] tags=["replication"]
# ## Appendix: comparison with the paper
#
# (qale-split-appendix)=
# ### The paper's Figure 3
#
# The paper asks what a country would *gain* from the reference's ingredient. So its changes are the
# reference less the country, **the opposite sign to the lesson's**. This appendix keeps the paper's
# sign. So do its files, and `qale-decomposition.csv` and `qale-shapley.csv` in `results/`, which
# hold both splits with their intervals.

# %% tags=["replication", "remove-input", "fold-tables"]
from hale.datasets.eq5d_sets import PAPER_SETS
from hale.publishing.page.layout import in_reading_order

splits = heijink_tables.paper_splits(fit, tables, compared, age)
page.save(splits, "qale-decomposition")
taken = by_name(splits.loc[reference])
page.save(in_reading_order(taken), "qale-shapley")
page.table(
    taken,
    "qale-counterfactuals",
    rows="Country",
    columns={
        "qale": Column("Own QALE", 2),
        **{f: Column(f"Swapped alone: {TITLES[f]}", 2, signed=True) for f in PARTS},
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
    f"paper's Figure 3). {SOURCE} Each is the change on taking the reference's ingredient. "
    "The remainder is our addition. Countries go by the codes of their value sets.",
    alt=f"A panel of stacked bars for each of {len(compared)} reference countries. {largest}",
)
opposed = (splits[PARTS].max(axis=1) > 0) & (splits[PARTS].min(axis=1) < 0)

# %% [markdown] tags=["replication"]
# In each row the three coloured pieces and the grey remainder add up to the diamond, which is the
# whole gap. Ingredients pull against each other in {eval}`opposed.sum()` of the {eval}`len(splits)`
# comparisons. {eval}`largest`
#
# ### Two results from Table 3
#
# We did not have the picture of Figure 3, but the paper's Table 3 holds two of its results. The gap
# is the difference between two countries' own QALEs. And the swap of values is the difference
# between two columns of one row.

# %% tags=["replication", "remove-input", "fold-tables"]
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
        for r, c in permutations(PAPER_SETS, 2)
        for s in ("male", "female")
    ],
    columns=["reference", "sex", "country", "values", "gap"],
)
comparable = simulated and age == 20
agreement = "This run has other respondents or another age, so it is not compared."
if comparable:
    misses = page.compare(
        taken,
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

# %% [markdown] tags=["replication"]
# {eval}`agreement`
#
# ### The main ingredient
#
# The paper's text also says which ingredient explains most in several comparisons. Those statements
# were not in the fit, though Table 3 goes far to settle them. We read "explains most" as the
# largest of the three changes, whatever its sign.

# %% tags=["replication", "remove-input", "fold-tables"]
said = heijink_tables.leading_factors(splits) if comparable else pd.DataFrame()
leaders = "This run's settings do not allow that check."
if len(said):
    page.table(
        said,
        "qale-leading-factors",
        rows="Country (the paper's ingredient)",
        columns={
            f: Column(f"Swapped alone: {TITLES[f]}", 2, signed=True, interval=True)
            for f in PARTS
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

# %% [markdown] tags=["replication"]
# {eval}`leaders`
