# %% [markdown]
# # 2. Sullivan's method: how many of those years are healthy?
#
# At the US death rates of {eval}`us_year`, a {eval}`"man" if sex == "male" else "woman"` of 20 has
# {eval}`result["le"][20]:.1f` years ahead. How many of them will be spent in good health?
# {term}`Sullivan's method` answers from a life table and a single survey, with no need to follow
# anyone over time {cite:p}`sullivan1971`. With the survey used here, the answer is
# {eval}`result["he"][20]:.1f` years.
#
# You will learn to write Sullivan's sum and its interval, to compare two health expectancies, and
# to adjust one for care homes, quality of life and discounting. You need
# {doc}`the life table <life_tables>` first.

# %% tags=["parameters"]
# Whose health expectancy to compute.
sex = "female"  # male | female
# Year of the US death rates. 2010 is the nearer to the survey.
us_year = 2010  # 2010 | 2020
# Assumed share of people aged 80 or more who live in institutions.
institutionalised = 0.1  # 0 to 1
# Assumed worth of a year in fair or poor health, where a year in good health is 1.
poor_health_weight = 0.6  # 0 to 1
# Yearly discount rate.
discount = 0.035  # 0 to 0.2

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from hale.core.bands import band_labels
from hale.publishing.page import APPLIED, Column, Page
from hale.publishing.page.words import label

page = Page("sullivan", globals())
who = f"{label(sex)} in NHANES 2011–14, weighted, with US death rates of {us_year}"

# %% [markdown]
# ## Shade the survival curve
#
# The US National Health and Nutrition Examination Survey (NHANES) of 2011–14 asked people to rate
# their own health. We count *excellent*, *very good* and *good* as healthy, and *fair* and *poor*
# as not. The share who are healthy in an age band is called the **{term}`prevalence`** of good
# health. We have it for ten-year bands, the last of which is 80 and over.
#
# The shares use the {term}`survey weights`, which make the respondents stand for all US adults
# outside institutions. Unequal weights cost some precision, so `respondents` is each band's
# *effective* size: that of a simple random sample that would be as precise.

# %%
survey = hale.datasets.us_health()  # a row for each sex and band
bands = survey.query("sex == @sex").set_index("age")

healthy, respondents = bands["healthy"], bands["respondents"]
print(healthy.round(2).to_dict())

# %% [markdown]
# The other ingredient is a life table, which we make from the UN's death rates {cite:p}`un2024`.
# Sullivan's idea is to put the two together in one picture. Draw the survival curve, and at each
# age shade the share of the living who are healthy.

# %% tags=["remove-output"]
table = hale.life_table(hale.datasets.un_death_rates("USA", us_year, sex).loc[20:])

figure, ax = plt.subplots()
hale.plot.survival(table, healthy, ax=ax)
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "sullivan-survival",
    evidence=APPLIED,
    caption=f"Health expectancy is the lower area. {who}. The steps are the survey's ten-year "
    "bands.",
    alt=f"A survival curve from age 20, its area split in two. The healthy share of the living is "
    f"{healthy[20]:.0%} at 20 to 29 and {healthy[80]:.0%} from 80.",
)

# %% [markdown]
# The whole area is life expectancy, and the lower, blue area is the **{term}`health expectancy`**.
# To measure it, multiply the years lived in each band, $L_y$, by the band's prevalence $p_y$. Then
# share the total among the $l_x$ survivors at age $x$:
#
# $$
# \mathit{HE}_x = \frac{1}{l_x} \sum_{y \ge x} L_y \, p_y.
# $$ (sullivan)
#
# If everyone is healthy, every $p_y$ is 1 and the sum is life expectancy.
#
# The result takes its name from the survey's question. With self-rated health, as here, it is
# **healthy life expectancy** ({term}`HLE`). With a question on limitations in daily life, it is
# **disability-free life expectancy** ({term}`DFLE`).
#
# ### Two bands by hand
#
# From age 70 only two of the survey's bands remain: 70–79, and 80 and over. The life table has
# five-year bands, so we first add up its years to match the survey's.

# %%
years_70s = table["Lx"].loc[70:79].sum() / table["lx"][70]
years_later = table["Lx"].loc[80:].sum() / table["lx"][70]
print(f"70–79: {years_70s:.2f} years × {healthy[70]:.3f} healthy")
print(f"  80+: {years_later:.2f} years × {healthy[80]:.3f} healthy")
print(f"  Sum: {years_70s * healthy[70] + years_later * healthy[80]:.2f} healthy years")

# %% [markdown]
# ### The whole sum
#
# The same two steps work from any age. First find the years that a survivor can expect in each of
# the survey's bands. Then equation {eq}`sullivan` is one line.


# %%
def years_by_band(table, age):
    """The years that a survivor to `age` can expect in each ten-year band, to 80+."""
    years = table["Lx"].loc[age:] / table["lx"][age]
    return years.groupby(np.minimum(years.index // 10 * 10, 80)).sum()


def my_sullivan(table, healthy, age):
    return (years_by_band(table, age) * healthy).sum()


# %% [markdown]
# `hale.sullivan` computes the sum at every age at once, and matches the bands for us, whatever
# their widths. Its column `le` is life expectancy, and `he` is the healthy part.

# %%
result = hale.sullivan(table, healthy, respondents=respondents)
for age in (20, 70):
    ours = my_sullivan(table, healthy, age)
    print(f"At {age}: ours {ours:.2f}, hale {result['he'][age]:.2f} healthy years")

# %% [markdown]
# ## The interval
#
# Each $p_y$ comes from only $N_y$ respondents, so it has the variance of any sample proportion. The
# bands hold different people, so their variances add up, each weighted by the square of the years
# at stake:
#
# $$
# \operatorname{Var}(\mathit{HE}_x)
#     = \frac{1}{l_x^2} \sum_{y \ge x} L_y^2 \, \frac{p_y\,(1 - p_y)}{N_y}.
# $$ (sullivan-variance)
#
# The sum runs over the survey's bands. Repeating a ten-year share in two five-year rows, each with
# the full $N_y$, would count its respondents twice and make the interval too narrow.

# %%
variances = years_by_band(table, 20) ** 2 * healthy * (1 - healthy) / respondents
print(f"Standard error at 20: ours {np.sqrt(variances.sum()):.3f}")
print(f"                      hale {result['se'][20]:.3f}")

# %% [markdown]
# The 95% interval reaches 1.96 standard errors to each side, from `he_low` to `he_high`.

# %% tags=["remove-output"]
overview = result.loc[healthy.index]
overview.round(1)

# %% tags=["remove-input"]
page.table(
    pd.concat(
        [respondents.rename("respondents"), overview, 100 * healthy], axis=1
    ).set_axis(pd.Index(band_labels(healthy.index), name="ages")),
    "sullivan-nhanes",
    rows="Ages",
    columns={
        "respondents": Column("In the band: Effective sample", 0),
        "healthy": "In the band: Healthy (%)",
        "le": "Years ahead at its start: All",
        "he": Column("Years ahead at its start: Healthy", interval=True),
    },
    evidence=APPLIED,
    caption=f"Life expectancy and healthy years, with 95% intervals. {who}.",
)

# %% [markdown]
# By this formula, the healthy years at 20 are known to about ±{eval}`1.96 * result["se"][20]:.1f`.
# Notice how slowly the healthy share falls after
# middle age. Much depends on who answers: people may rate themselves against others of
# their age, and the frailest are seldom interviewed.
#
# The death rates are partly chance too. Chiang's variance, from the last chapter, carries over with
# *healthy* years lost in place of years lost, and `mortality_variance=True` adds it to the
# survey's.
#
# When does that matter? We imagine populations of three sizes, spread over the ages as `Lx` is, and
# give the life table the deaths that each would record in one year. Then we compare the standard
# error at 20 from the survey alone, from the deaths alone, and from both.

# %% tags=["remove-output"]
errors = pd.DataFrame({"survey": result["se"][20]}, [5_000, 100_000, 5_000_000])
for size in errors.index:
    population = size * table["Lx"] / table["Lx"].sum()
    counted = hale.life_table(table["mx"], deaths=table["mx"] * population)
    both = hale.sullivan(
        counted, healthy, respondents=respondents, mortality_variance=True
    )
    errors.loc[size, "both"] = both["se"][20]
errors["deaths"] = np.sqrt(errors["both"] ** 2 - errors["survey"] ** 2)
errors[["survey", "deaths", "both"]].round(3)

# %% tags=["remove-input"]
page.table(
    errors.rename(index="{:,}".format).rename_axis("adults"),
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
#
# `hale.health_difference` takes two results and does this at every age. It also gives the
# difference's own interval, and the p-value, `p`: how often chance alone would make so wide a gap
# between groups that are truly alike.

# %%
by_sex = {}
for name, own in survey.set_index("age").groupby("sex"):
    lives = hale.life_table(hale.datasets.un_death_rates("USA", us_year, name))
    by_sex[name] = hale.sullivan(lives, own["healthy"], respondents=own["respondents"])

test = hale.health_difference(by_sex["female"], by_sex["male"]).loc[20]
print(test.round(3).to_string())

# %% [markdown]
# From 20, women live {eval}`by_sex["female"]["le"][20] - by_sex["male"]["le"][20]:.1f` years longer
# than men, but their lead in healthy years is only {eval}`test["difference"]:.1f`, with an interval
# from {eval}`test["difference_low"]:.1f` to {eval}`test["difference_high"]:.1f`. Judge such a gap
# by that interval, and not by whether the two groups' intervals overlap.
#
# The practical guide of {cite:t}`jagger2007` divides by $\mathit{SE}_1 + \mathit{SE}_2$ instead,
# which is larger and so more cautious. You get that test with `conservative=True`.
#
# ## Three adjustments
#
# **People in institutions.** A household survey misses care homes, but the life table includes
# them. The usual correction counts the share $I_y$ who live there as unhealthy, so $p_y$ becomes
# $(1 - I_y)\,p_y$. We have no count of them, and assume {eval}`institutionalised:.0%` from age 80.
#
# The standard error of $p_y$ shrinks by the same factor, and `institution_variance="exact"` asks
# for that. Without it you get the formula of {cite:t}`jagger2007`. That is useful for matching
# published figures, but can be too large or too small where many people live in institutions.

# %%
in_homes = pd.Series(institutionalised * (healthy.index >= 80), healthy.index)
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
#
# As an example, we give good health a weight of 1, and fair or poor health
# {eval}`poor_health_weight:g`. With only two values, the mean and the standard deviation follow
# from the healthy share. We shall need the same three arguments twice, so we keep them in a
# dictionary, which `**` spreads into the call.

# %%
loss = 1 - poor_health_weight
mean, sd = 1 - loss * (1 - healthy), loss * np.sqrt(healthy * (1 - healthy))
quality = {"utility": mean, "sd": sd, "respondents": respondents}
weighted = hale.sullivan(table, **quality)

# %% [markdown]
# **{term}`Discounting`.** Health economists count distant years for less than near ones. At a
# yearly rate $r$, a year that lies $t$ years ahead is multiplied by $1/(1 + r)^t$. The first year
# counts in full. With that we have four answers from one survey.

# %% tags=["remove-output"]
discounted = hale.sullivan(table, **quality, discount=discount)
versions = {
    "Healthy years": result,
    "Healthy years, corrected for institutions": corrected,
    "Quality-adjusted years": weighted,
    f"Quality-adjusted years, discounted at {discount:.1%}": discounted,
}
pd.DataFrame({name: r["he"][[20, 80]] for name, r in versions.items()}).T.round(1)

# %% tags=["remove-input"]
ends = ("", "_low", "_high")
measures = {
    name: {f"at_{x}{end}": r[f"he{end}"][x] for x in (20, 80) for end in ends}
    for name, r in versions.items()
}
page.table(
    pd.DataFrame(measures).T.rename_axis("measure"),
    "sullivan-adjustments",
    rows="Measure",
    columns={f"at_{age}": Column(f"At {age}", interval=True) for age in (20, 80)},
    evidence=APPLIED,
    caption=f"One survey, four answers. Years, with 95% intervals. {who}. The share in "
    "institutions and the weight of poor health are assumptions.",
)

# %% [markdown]
# The correction for institutions matters mostly in old age. It removes
# {eval}`1 - corrected["he"][20] / result["he"][20]:.0%` of the healthy years at 20, and
# {eval}`1 - corrected["he"][80] / result["he"][80]:.0%` at 80. All four rows describe the same
# people, so before you compare two published figures, check that they measure the same thing.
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
# These intervals allow for the survey's weights, but not for its interviewing many people in each
# of a few places. That usually makes the true intervals wider, and
# {doc}`chapter 15 <us_smoking>` shows how to find them.
#
# The three studies that follow all use this sum. {doc}`The first <danish_life_tables>` needs a life
# table for smokers.
#
# ## Exercises
#
# **1.** `bands` has the share who gave each answer, in the columns from `"excellent"` to `"poor"`.
# Count only `"excellent"` and `"very_good"` as healthy. What happens to health expectancy at 20?

# %% [markdown] tags=["hint"]
# Add the two columns, and give their sum to `my_sullivan` in place of `healthy`.

# %% tags=["solution"]
strict_years = my_sullivan(table, bands["excellent"] + bands["very_good"], 20)
print(f"It falls from {result['he'][20]:.1f} to {strict_years:.1f} years.")

# %% [markdown] tags=["solution"]
# Where the line is drawn matters far more than the interval does.

# %% [markdown] tags=["check"]
# You should get {eval}`strict_years:.1f` years.

# %% [markdown]
# **2.** A treatment cuts every death rate by 20% and leaves prevalence as it is. Do the unhealthy
# years at 20, `le` less `he`, rise or fall?

# %% [markdown] tags=["hint"]
# The death rates are `table["mx"]`. Make a new life table from them, and shade it with the same
# `healthy`.

# %% tags=["solution"]
treated = hale.sullivan(hale.life_table(0.8 * table["mx"]), healthy).loc[20]
more_life, more_health = (treated - result.loc[20])[["le", "he"]]
print(f"Healthy years: {more_health:+.1f}")
print(f"Unhealthy years: {more_life - more_health:+.1f}")

# %% [markdown] tags=["solution"]
# Longer life alone adds years of both kinds. So a rise in unhealthy years need not mean that
# anyone's health has got worse.

# %% [markdown] tags=["check"]
# The unhealthy years change by {eval}`more_life - more_health:+.1f`.

# %% [markdown]
# **3.** Write equation {eq}`sullivan-variance` as a function `standard_error(sizes)`, which takes
# the number of respondents in each band and gives the standard error at 20. You can afford 350 more
# interviews. Is it better to spread them over all seven bands, or to spend them all on people aged
# 80 and over?

# %% [markdown] tags=["hint"]
# Start from the line that computed `variances`. The first plan is `respondents + 50`. For the
# second, copy `respondents` and add 350 to its entry for 80.


# %% tags=["solution"]
def standard_error(sizes):
    each = years_by_band(table, 20) ** 2 * healthy * (1 - healthy) / sizes
    return np.sqrt(each.sum())


oldest = respondents.copy()
oldest[80] += 350
print(f"Spread out: {standard_error(respondents + 50):.3f}")
print(f"All at 80+: {standard_error(oldest):.3f}")

# %% [markdown] tags=["solution"]
# Spread them. A band's variance falls as $1/N$, so each interview there helps less than the last,
# and the other six bands together hold most of the variance.

# %% [markdown] tags=["check"]
# `standard_error(respondents)` equals `result["se"][20]`, and the better plan gives
# {eval}`min(standard_error(respondents + 50), standard_error(oldest)):.3f`.
