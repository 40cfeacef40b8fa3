# %% [markdown]
# # An assignment: smoking and healthy years at 40
#
# A health department is drafting a leaflet for {eval}`"men" if sex == "male" else "women"` of 40.
# It says: "Smoking shortens your life, but at least you are spared the years of poor health." You
# are asked whether the data bear that out.
#
# Allow about three hours, after chapters 1 to 4. Hand in this notebook, with your code and
# your answers in words. It must run from top to bottom. There are 100 marks. Keep the parameters as
# they are, unless your teacher gives you others.

# %% tags=["parameters"]
# Whom the leaflet is for.
sex = "female"  # male | female
# Assumed death rate of current smokers, as a multiple of never smokers'.
rr_current = 2.5  # 1 to 10
# The same for ex-smokers.
rr_ex = 1.3  # 1 to 10

# %% [markdown]
# ## The data
#
# `rates` holds the UN's death rates for the US in 2010, in five-year bands from age 40
# {cite:p}`un2024`. `people` has a row for each respondent of that age or older in the US survey
# NHANES 2017–18. Its column `band` is the first age of a ten-year band, and the last band is 70 and
# over. `healthy` is true for those who rated their health as good or better, and `smoking` is
# `never`, `ex` or `current`. `counts` has the number of respondents in each band and category.
#
# The answers are real, but this copy has no survey weights, and the two relative risks are our
# assumptions. So your results will be no estimates for the US.

# %% tags=["remove-output"]
import numpy as np
import pandas as pd

import hale

rates = hale.datasets.un_death_rates("USA", 2010, sex).loc[40:]
risks = pd.Series({"never": 1, "ex": rr_ex, "current": rr_current})

people = hale.datasets.nhanes().query("sex == @sex and age >= 40")
people = people.assign(
    band=np.minimum(people["age"] // 10 * 10, 70),
    smoking=people["smoking"].where(people["smoking"].isin(["never", "ex"]), "current"),
)
counts = pd.crosstab(people["band"], people["smoking"])
counts[risks.index]

# %% tags=["remove-input"]
from hale.core.bands import band_labels
from hale.publishing.page import APPLIED, Column, Page
from hale.publishing.page.words import label

page = Page("assignment", globals())
page.save(rates.to_frame(), "assignment-rates")
page.save(people.set_index("age")[["smoking", "healthy"]], "assignment-people")
page.table(
    counts.set_axis(pd.Index(band_labels(counts.index), name="ages")),
    "assignment-respondents",
    rows="Ages",
    columns={
        "never": Column("Never smokers", 0),
        "ex": Column("Ex-smokers", 0),
        "current": Column("Current smokers", 0),
    },
    evidence=APPLIED,
    caption=f"The respondents. {label(sex)} in NHANES 2017–18, unweighted.",
)

# %% [markdown] tags=["page-only"]
# To work in R or a spreadsheet, take `assignment-rates.csv` and `assignment-people.csv` from the
# list of tables at the foot of this page.

# %% [markdown]
# ## Exercises
#
# **1.** *(20 marks)* Write your own function `life_expectancy(rates)`, which gives life expectancy
# at the first age. Let those who die in a closed band do so at its middle. Check it against
# `hale.life_table`, and explain in two sentences what the answer is, and what it is not.


# %% tags=["solution"]
def life_expectancy(rates):
    alive, years = 1.0, 0.0
    for m in rates.iloc[:-1]:
        dying = alive * min(1, 5 * m / (1 + 2.5 * m))
        years += 5 * alive - 2.5 * dying
        alive -= dying
    return years + alive / rates.iloc[-1]


print(f" Own: {life_expectancy(rates):.2f}")
print(f"hale: {hale.life_table(rates)['ex'][40]:.2f}")

# %% [markdown] tags=["solution"]
# | Marks | For |
# |---|---|
# | 10 | Turning each rate into a probability, and adding up the years lived. Take off 4 for $q = 5m$ |
# | 4 | Closing the open band with $l/m$ |
# | 2 | The check. hale agrees with `ax="midpoint"`, and differs a little by default |
# | 4 | Saying that it sums up one year's death rates, and is no forecast |

# %% [markdown]
# **2.** *(25 marks)* The observed rate in each band is a mixture of the three categories' rates.
# Use their shares among the respondents, and `risks`, to find the never smokers' rates. The risks
# apply in full at every age. Make a life table for each category with `hale.life_table`. How many
# years of life does a current smoker lose from age 40?

# %% tags=["solution"]
shares = counts.div(counts.sum(axis=1), axis=0).reindex(rates.index, method="ffill")
never = rates / (shares * risks).sum(axis=1)
tables = {name: hale.life_table(never * risk) for name, risk in risks.items()}
life_lost = tables["never"]["ex"][40] - tables["current"]["ex"][40]
print(f"Never smokers have {tables['never']['ex'][40]:.1f} years.")
print(f"Current smokers lose {life_lost:.1f}.")

# %% [markdown] tags=["solution"]
# | Marks | For |
# |---|---|
# | 5 | Shares by age band, carried to the five-year bands |
# | 12 | Dividing the observed rate by the mean relative risk. Give 4 if it is taken as the never smokers' own |
# | 8 | Three life tables, and a loss of {eval}`life_lost:.1f` years. Take off 2 for halving the excess risk under 45, as `life_tables_from_shares` does by default |

# %% [markdown]
# **3.** *(30 marks)* Find the healthy years at 40 of never and of current smokers, with 95%
# intervals. Then find the change in unhealthy years, never smokers less current smokers, with its
# own interval. Take the life tables as exact. Is it compression or expansion?

# %% tags=["solution"]
results = {}
for name in ("never", "current"):
    answers = people.query("smoking == @name").groupby("band")["healthy"]
    result = hale.sullivan(tables[name], answers.mean(), respondents=answers.size())
    he, low, high = result.loc[40, ["he", "he_low", "he_high"]]
    print(f"{name}: {he:.1f} ({low:.1f} to {high:.1f})")
    results[name] = result

gap = hale.health_difference(results["never"], results["current"]).loc[40]
change, margin = life_lost - gap["difference"], 1.96 * gap["se"]
print(f"Change in unhealthy years: {change:+.1f} ± {margin:.1f}")

# %% [markdown] tags=["solution"]
# | Marks | For |
# |---|---|
# | 12 | Each category's own health on its own life table, with intervals |
# | 8 | A change of {eval}`change:+.1f` years, with the sign as defined |
# | 6 | Its margin of {eval}`margin:.1f` years, from the sum of the two variances. Give 2 for comparing intervals by eye |
# | 4 | The verdict: {eval}`"compression" if change < 0 else "expansion"`, which chance {eval}`"could" if abs(change) < margin else "is unlikely to"` explain |

# %% [markdown]
# **4.** *(25 marks)* Write to the department, in at most 200 words. Say whether its sentence should
# stand, and offer a better one. Give two reasons for caution that your intervals do not cover, and
# say which way each would move your result.

# %% [markdown] tags=["solution"]
# | Marks | For |
# |---|---|
# | 7 | A verdict that follows from question 3. Here the data {eval}`"support the leaflet" if change > margin else "contradict the leaflet" if change < -margin else "do not show that smokers are spared anything"` |
# | 6 | A sentence that a lay reader would follow, and that gives both the years of life lost ({eval}`life_lost:.0f`) and the healthy years lost ({eval}`gap["difference"]:.0f`) |
# | 12 | Two cautions with their directions, at 6 each |
#
# Good cautions include these. The relative risk is assumed, and a higher one leaves smokers less
# time to be ill, which favours the leaflet. Smokers are poorer on average, so smoking causes less
# than the whole gap in health, which favours it too. People who fall ill often stop, and take their
# illness with them to the ex-smokers, so the true harm is greater than it looks. Give 3 for a
# caution whose direction cannot be known, such as the missing weights, and all 6 if the student
# says so.
