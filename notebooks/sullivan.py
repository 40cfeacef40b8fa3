# %% [markdown]
# # How many of those years are healthy?
#
# At the US death rates of {glue:text}`year`, a {glue:text}`person` of 20 has {glue:text}`le20`
# years ahead. How many of them will be spent in good health? {term}`Sullivan's method` answers from
# a life table and a single survey, with no need to follow anyone over time {cite:p}`sullivan1971`.
# With the survey used here, the answer is {glue:text}`he20` years.
#
# You will learn to compute a health expectancy with its interval, to compare two of them, and to
# adjust one for care homes, quality of life and discounting. You need
# {doc}`the life table <life_tables>` first.

# %% tags=["parameters"]
# Whose health expectancy to compute.
sex = "female"  # male | female
# Year of the US death rates. 2020 is nearer to the survey, but was a pandemic year.
us_year = 2010  # 2010 | 2020
# Assumed share of people aged 80 or more who live in institutions.
institutionalised = 0.1  # 0 to 1
# Assumed worth of a year in fair or poor health, where a year in good health is 1.
poor_health_weight = 0.6  # 0 to 1
# Yearly discount rate.
discount = 0.035  # 0 to 0.2

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import hale
from hale.core.bands import band_labels
from hale.core.survey import band_means
from hale.datasets.examples import nhanes
from hale.datasets.un import un_death_rates
from hale.publishing.page import APPLIED, Column, Page, style
from hale.publishing.page.words import label, number, p_value, percent, years_more

page = Page("sullivan", globals())
source = f"NHANES 2017–18, unweighted, with US death rates of {us_year}"
who = f"{label(sex)} in {source}"

# %% [markdown]
# ## Shade the survival curve
#
# The US National Health and Nutrition Examination Survey (NHANES) of 2017–18 asked people to rate
# their own health. We count *excellent*, *very good* and *good* as healthy, and *fair* and *poor*
# as not. `band_means` gives the healthy share in each ten-year age band. The death rates are the
# UN's {cite:p}`un2024`.
#
# :::{warning}
# These are real answers, but our copy lacks the {term}`survey weights` that would make them stand
# for the whole population, and the death rates are from another year. The results show how the
# method works. Do not quote them as estimates for the US.
# :::

# %%
table = hale.life_table(un_death_rates("USA", us_year, sex).loc[20:])

everyone = nhanes()
people = everyone[everyone["sex"] == sex]
survey = band_means(people["age"], people["healthy"], range(20, 90, 10))
healthy, respondents = survey["mean"], survey["respondents"]

# %% tags=["hide-input"]
figure, [axes] = style.panels()
hale.plot.survival(table, healthy, labels=("In good health", "In fair or poor health"))
page.figure(
    figure,
    "sullivan-survival",
    evidence=APPLIED,
    caption=f"Health expectancy is the lower area. {who}. The steps are the survey's ten-year "
    "bands.",
    alt=f"A survival curve from age 20, its area split in two. The healthy share of the living is "
    f"{percent(healthy[20])} at 20 to 29 and {percent(healthy[80])} from 80.",
)

# %% [markdown]
# The whole area is life expectancy. In each band we shade the share of the living who are healthy,
# which is called the **{term}`prevalence`** of good health, $p_x$. The lower, blue area is the
# **{term}`health expectancy`**:
#
# $$
# \mathit{HE}_x = \frac{1}{l_x} \sum_{y \ge x} L_y \, p_y.
# $$ (sullivan)
#
# As before, $l_x$ is the number of survivors at age $x$, and $L_y$ is the years lived in band $y$.
# If everyone is healthy, every $p_y$ is 1 and the sum is life expectancy.
#
# The result takes its name from the survey's question. With self-rated health, as here, it is
# **healthy life expectancy** ({term}`HLE`). With a question on limitations in daily life, it is
# **disability-free life expectancy** ({term}`DFLE`).
#
# ### Two bands by hand
#
# From age 70 only two of the survey's bands remain: 70–79, and 80 and over.

# %%
alive = table["lx"][70]
years_70s = (table["Lx"][70] + table["Lx"][75]) / alive
years_later = table["Tx"][80] / alive
by_hand = years_70s * healthy[70] + years_later * healthy[80]
print(f"70–79: {years_70s:.2f} years × {healthy[70]:.3f} healthy")
print(f"  80+: {years_later:.2f} years × {healthy[80]:.3f} healthy")
print(f"  Sum: {by_hand:.2f} healthy years")

# %% [markdown]
# Each band's years are counted per person alive at 70. `hale.sullivan` computes equation
# {eq}`sullivan` at every age, and agrees at 70. The survey's bands need not match the life table's.

# %%
result = hale.sullivan(table, healthy, respondents=respondents)
print(f"From hale: {result['he'][70]:.2f} healthy years")

# %% [markdown]
# ## The interval
#
# Each $p_y$ comes from only $N_y$ respondents. The bands hold different people, so their variances
# add up, each weighted by the square of the years at stake:
#
# $$
# \operatorname{Var}(\mathit{HE}_x)
#     = \frac{1}{l_x^2} \sum_{y \ge x} L_y^2 \, \frac{p_y\,(1 - p_y)}{N_y}.
# $$ (sullivan-variance)
#
# The sum runs over the survey's bands. Repeating a ten-year share in two five-year rows, each with
# the full $N_y$, would count its respondents twice and make the interval too narrow.

# %% tags=["hide-input"]
overview = survey.join(result).assign(healthy=100 * healthy)
page.table(
    overview.drop(columns=["mean", "sd"]).set_axis(
        pd.Index(band_labels(survey.index), name="ages")
    ),
    "sullivan-nhanes",
    rows="Ages",
    columns={
        "respondents": Column("In the band: Respondents", 0),
        "healthy": "In the band: Healthy (%)",
        "le": "Years ahead at its start: All",
        "he": Column("Years ahead at its start: Healthy", interval=True),
    },
    evidence=APPLIED,
    caption=f"Life expectancy and healthy years, with 95% intervals. {who}.",
)
page.quote(
    year=str(us_year),
    person={"male": "man", "female": "woman"}[sex],
    le20=result["le"][20],
    he20=result["he"][20],
    share20=percent(result["he"][20] / result["le"][20]),
    margin=result["he_high"][20] - result["he"][20],
    respondents=len(people),
)

# %% [markdown]
# At 20, {glue:text}`share20` of the remaining life is healthy. With {glue:text}`respondents`
# respondents, the healthy years are known to about ±{glue:text}`margin`.
#
# The healthy share does not fall steadily with age. Chance plays a part, and so does who answers:
# people may rate themselves against others of their age, and the frailest are seldom interviewed.
#
# The death rates are partly chance too. Chiang's variance, from the last chapter, carries over with
# *healthy* years lost in place of years lost, and `mortality_variance=True` adds it to the
# survey's. To see when that matters, we give the table the deaths that populations of three sizes
# would record in one year.

# %% tags=["hide-input"]
errors = {}
for size in (5_000, 100_000, 5_000_000):
    expected_deaths = table["mx"] * size * table["Lx"] / table["Lx"].sum()
    counted = hale.life_table(table["mx"], deaths=expected_deaths)
    both = hale.sullivan(
        counted, healthy, respondents=respondents, mortality_variance=True
    )
    errors[size] = both["se"][20]

parts = pd.DataFrame({"survey": result["se"][20], "both": pd.Series(errors)})
parts["deaths"] = np.sqrt(parts["both"] ** 2 - parts["survey"] ** 2)
page.table(
    parts.rename(index=lambda size: number(size, 0)).rename_axis("adults"),
    "sullivan-variance",
    rows="Adults behind the death rates",
    columns={
        "survey": Column("Standard error (years): From the survey", 3),
        "deaths": Column("Standard error (years): From the deaths", 3),
        "both": Column("Standard error (years): From both", 3),
    },
    evidence=APPLIED,
    caption=f"Two sources of chance in healthy years at 20. {who}. The population sizes are "
    "examples, and the survey keeps its real size.",
)

# %% [markdown]
# For a country the deaths add almost nothing, which is why many studies leave them out. For a small
# town they cannot be ignored.
#
# ## Do women and men differ?
#
# Two groups have separate respondents, so the variance of their difference is the sum of their
# variances. We divide the difference by its {term}`standard error` and compare with the normal
# distribution:
#
# $$
# z = \frac{\mathit{HE}_1 - \mathit{HE}_2}{\sqrt{\mathit{SE}_1^2 + \mathit{SE}_2^2}}.
# $$ (health-difference)

# %%
by_sex = {}
for name, group in everyone.groupby("sex"):
    bands = band_means(group["age"], group["healthy"], survey.index)
    lives = hale.life_table(un_death_rates("USA", us_year, name))
    by_sex[name] = hale.sullivan(lives, bands["mean"], respondents=bands["respondents"])

test = hale.health_difference(by_sex["female"], by_sex["male"]).loc[20]

# %% tags=["remove-cell"]
cautious = hale.health_difference(
    by_sex["female"], by_sex["male"], conservative=True
).loc[20]
page.quote(
    life_gap=years_more(
        by_sex["female"]["le"][20] - by_sex["male"]["le"][20], "longer", "shorter"
    ),
    health_gap=years_more(test["difference"]),
    gap_interval=f"{number(test['difference_low'])} to {number(test['difference_high'])}",
    gap_p=p_value(test["p"]),
    cautious_p=p_value(cautious["p"]),
)

# %% [markdown]
# From 20, women live {glue:text}`life_gap` than men, and have {glue:text}`health_gap` in good
# health (95% interval {glue:text}`gap_interval`; {glue:text}`gap_p`). The practical guide of
# {cite:t}`jagger2007` adds the two standard errors instead, which is more cautious. You get that
# with `conservative=True`, and here it gives {glue:text}`cautious_p`.
#
# ## Three adjustments
#
# **People in institutions.** A household survey misses care homes, but the life table includes
# them. The usual correction counts the share $I_y$ who live there as unhealthy, so $p_y$ becomes
# $(1 - I_y)\,p_y$. We have no count of them, and assume {glue:text}`in_homes` from age 80.
# The standard error of $p_y$ shrinks by the same factor, which is what `"exact"` asks for below.
# Use it unless you must match figures that follow {cite:t}`jagger2007`. Their formula, the
# default, can be too large or too small where many people live in institutions.

# %%
in_homes = pd.Series(np.where(survey.index >= 80, institutionalised, 0.0), survey.index)
corrected = hale.sullivan(
    table,
    healthy,
    respondents=respondents,
    institutionalised=in_homes,
    institution_variance="exact",
)

# %% [markdown]
# **Quality of life.** A yes-or-no measure gives a year in fair health no worth at all. Instead we
# can give each respondent a weight, or **{term}`utility`** $u$, where 1 is full health and 0 is
# death. With the band's mean utility $\bar u_y$ in place of $p_y$, the same sum gives
# **quality-adjusted life expectancy** ({term}`QALE`). Its unit, one year in full health, is the
# quality-adjusted life year ({term}`QALY`). The variance of the utilities replaces $p_y(1 - p_y)$.
# As an example, we give good health a weight of 1 and fair or poor health {glue:text}`weight`.

# %%
weights = people["healthy"].map({True: 1.0, False: poor_health_weight})
scores = band_means(people["age"], weights, survey.index)
quality = {"utility": scores["mean"], "sd": scores["sd"], "respondents": respondents}
weighted = hale.sullivan(table, **quality)

# %% [markdown]
# **{term}`Discounting`.** Health economists count distant years for less than near ones. At a
# yearly rate $r$, a year that lies $t$ years ahead is multiplied by $1/(1 + r)^t$. The first year
# counts in full.

# %%
discounted = hale.sullivan(table, **quality, discount=discount)

# %% tags=["hide-input"]
rate = percent(discount, 1)
versions = {
    "Healthy years": result,
    "Healthy years, corrected for institutions": corrected,
    "Quality-adjusted years": weighted,
    f"Quality-adjusted years, discounted at {rate}": discounted,
}
measures = pd.DataFrame(
    {
        name: {
            f"at_{x}{end}": r[f"he{end}"][x]
            for x in (20, 80)
            for end in ("", "_low", "_high")
        }
        for name, r in versions.items()
    }
)
page.table(
    measures.T.rename_axis("measure"),
    "sullivan-adjustments",
    rows="Measure",
    columns={f"at_{age}": Column(f"At {age}", interval=True) for age in (20, 80)},
    evidence=APPLIED,
    caption=f"One survey, four answers. Years, with 95% intervals. {who}. The share in "
    "institutions and the weight of poor health are assumptions.",
)
page.quote(
    in_homes=percent(institutionalised),
    weight=f"{poor_health_weight:g}",
    homes_20=percent(1 - corrected["he"][20] / result["he"][20], 1),
    homes_80=percent(1 - corrected["he"][80] / result["he"][80], 1),
    qale=weighted["he"][20],
    discounted=discounted["he"][20],
)

# %% [markdown]
# The correction for institutions removes {glue:text}`homes_20` of the healthy years at 20, and
# {glue:text}`homes_80` at 80. The same people have {glue:text}`he20` healthy years,
# {glue:text}`qale` quality-adjusted years, or {glue:text}`discounted` discounted ones. Before you
# compare two published figures, check that they measure the same thing.
#
# ## What it means
#
# Sullivan's method divides a life table's years by the health that people report today. Like
# {term}`period` life expectancy, it describes a population at one time and forecasts nobody's life.
#
# Prevalence carries the past with it. Today's 70-year-olds owe their health to decades that are
# over, so the measure is slow to show a sudden change. It also cannot say *when* in a life the
# unhealthy years fall, or whether a few people bear them all.
#
# The intervals assume a simple random sample. Real surveys cluster and weight their respondents,
# which usually makes the true intervals wider.
#
# The three studies that follow all use this sum. {doc}`The first <danish_life_tables>` needs a life
# table for smokers.
#
# ## Exercises
#
# **1.** Count only *excellent* and *very good* as healthy. What happens to health expectancy at 20?

# %% tags=["solution"]
strict = people["self_rated_health"].isin(["excellent", "very_good"])
shares = band_means(people["age"], strict, survey.index)["mean"]
print(
    f"It falls from {result['he'][20]:.1f} to {hale.sullivan(table, shares)['he'][20]:.1f} years."
)
print("Where the line is drawn matters far more than the interval does.")

# %% [markdown]
# **2.** A treatment cuts every death rate by 20% and leaves prevalence as it is. Do the unhealthy
# years rise or fall?

# %% tags=["solution"]
treated = hale.sullivan(hale.life_table(0.8 * table["mx"]), healthy).loc[20]
more_life, more_health = (treated - result.loc[20])[["le", "he"]]
print(
    f"Healthy years rise by {more_health:.1f} and unhealthy years by {more_life - more_health:.1f}."
)
print("Longer life alone adds years of both kinds.")

# %% [markdown]
# **3.** You can afford 350 more interviews. Which narrows the interval at 20 more: spreading them
# over all seven bands, or spending them all on people aged 80 and over?

# %% tags=["solution"]
plans = {
    "Spread out": respondents + 50,
    "All at 80+": respondents + 350 * (survey.index == 80),
}
for plan, sizes in plans.items():
    print(
        f"{plan}: standard error {hale.sullivan(table, healthy, respondents=sizes)['se'][20]:.3f}"
    )
print("A band's variance falls as 1/N, so each interview helps less than the last.")
print("And the other six bands together hold most of the variance.")
