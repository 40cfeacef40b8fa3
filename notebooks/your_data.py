# %% [markdown]
# # 11. Health expectancy: what do your own data say?

# %% [markdown] tags=["lesson"]
# A health analyst has death rates from a statistics office and a survey in a spreadsheet. Her
# director wants to know by lunch how many healthy years women and men can expect, and why they
# differ. In our example files, women of {eval}`start` can expect
# {eval}`abs(test["difference"]):.1f` {eval}`"more" if test["difference"] > 0 else "fewer"` healthy
# years than men. How much of that comes from how long they live, and how much from how well they
# feel?

# %% [markdown] tags=["page-only"]
# {eval}`opening`
#
# **{eval}`say.headline(analysis, first_age)`** {eval}`caveat`
#
# The results come from {doc}`Sullivan's method <sullivan>`, which weights each year of a
# {term}`life table` by the health of people at that age {cite:p}`sullivan1971`.

# %% [markdown] tags=["lesson"]
# You will learn to go from two files to health expectancies, to check how the files were read, and
# to test a gap and **decompose** it into mortality and health. At the end you put in files of your
# own.
#
# The lesson's code always reads the example files, and uses only the parameters `age` and
# `discount`. The others are for the report that `hale run` makes, which on the web page supplies
# the captioned tables and figures.

# %% tags=["parameters", "hide-cell"]
# A life table, death rates, or deaths with population. Give health too.
mortality = ""  # file
# Health by age band, or one row for each respondent. Give mortality too.
health = ""  # file
# The population or exposure, where mortality has only the deaths.
population = ""  # file
# The rows to read, in whichever file has the column, such as geo=FR;geo=DE.
where = ""  # text
# The age to report on. The next is used if a group has no result at this one.
age = 0  # 0 to 110
# Yearly discount rate.
discount = 0.0  # 0 to 0.2
# The grouping column whose values are compared, such as sex. Empty for a default.
compare = ""  # text
# The value of that column that the others are compared with, such as male.
reference = ""  # text
# One period, as the file spells it, such as 2018-2020. Empty for all.
year = ""  # text
# One sex, or all that the files have. both is a file's rows for the two together.
sex = "all"  # all | male | female | both
# The grouping columns of health, such as sex,area, or none. Empty for the usual.
by = ""  # text
# First ages of the bands to put respondents in, such as 16,25,45,65.
bands = ""  # text
# What a row of health is. auto works it out from the file.
rows = "auto"  # auto | bands | respondents
# The sheets to read, such as Wave 2;mortality.2018-2020. Empty for all with a table.
sheets = ""  # text
# Headings of health that hale does not know, such as healthy=srh;weight=wt.
columns = ""  # text
# What the codes in health mean, such as sex:1=male,2=female;healthy:1=yes,2=no.
codes = ""  # text
# The unit of the death rates: 1000 if they are per 1,000. 0 leaves it to the file.
per = 0  # 0 to 1000000
# The death rate of the last age band. 0 leaves it to the file or the closing rule.
open_mx = 0.0  # 0 to 20
# Whether to name the groups that cannot be computed and go on, in place of stopping.
skip_bad_groups = False
# The headings of replicate weights, such as repwt*. Empty to use stratum and psu.
replicates = ""  # text
# How they were made: jk1, jk2, jkn, brr, bootstrap or fay=0.3. Empty if they show it.
replicate_method = ""  # text
# Whether the intervals include chance in the deaths, which mortality must count.
mortality_variance = False
# Health outside the survey's ages: half, youngest, or ratios such as 0=1.01,85=0.82.
extend = ""  # text

# %% tags=["lesson"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from pathlib import Path

from hale.publishing.chapters import own_files, report, report_figures
from hale.publishing.chapters import report_words as say
from hale.publishing.page import APPLIED, Column, Page

# Nothing here is compared with a paper, so no caption need warn of changed parameters.
page = Page("your_data", globals(), incidental=list(globals()))
analysis = own_files.load(globals())
ages = report.report_ages(analysis, age)
first_age, WHAT = ages[0], say.years_of(analysis)
found = report.comparison(analysis, compare, reference)
results, HEADING = report.summary(analysis, ages), report.heading(analysis)

if mortality:
    NAMES = Path(mortality).name, Path(health).name
    opening = "This report joins the mortality in {} to the health in {}.".format(
        *NAMES
    )
    SOURCE, SURVEY = "From {} and {}.".format(*NAMES), f"From {NAMES[1]}."
    about, caveat = [], say.caveat(analysis)
else:
    opening, about, caveat = "", say.EXAMPLE_NOTES, ""
    SOURCE, SURVEY = f"From {say.EXAMPLE_SOURCE}.", f"From {say.EXAMPLE_SURVEY}."
    for name, example in own_files.examples().items():
        page.save(example, f"your-data-example-{name}")


def unless_taught(text):
    """A sentence of the report, where the lesson does not already say it."""
    return text if mortality or not found else ""


# %% [markdown] tags=["lesson"]
# ## Two files
#
# {doc}`Sullivan's method <sullivan>` needs mortality and health, each by age. The example files
# hold the data of chapter 2: the UN's death rates for the US in 2010, and the weighted share who
# rated their health good or better in the survey NHANES. Here is the top of each file.

# %% tags=["lesson"]
deaths_file, survey_file = hale.datasets.example_files()
print(pd.read_csv(deaths_file).head(3), end="\n\n")
print(pd.read_csv(survey_file).head(3))

# %% [markdown] tags=["lesson"]
# The headings tell hale what it has. `mx` is a death rate, `healthy` is a share, and `respondents`
# is the effective number of people behind it. A column such as `sex`, `area` or `year` divides the
# rows into groups. The two files need not have the same age bands.
#
# `hale.health_expectancy` reads both files, makes a life table for each group, pairs it with the
# same group's health, and computes Sullivan's sum. As it goes, it writes notes on what it has read.
# They stay with the result, in the list `result.attrs["notes"]`.

# %% tags=["lesson", "remove-stderr"]
result = hale.health_expectancy(deaths_file, survey_file, discount=discount)

# %% [markdown]
# ## What was read and assumed
#
# Read the notes before you quote a number. A file can be read without any error and still mean
# something other than what its owner thinks.

# %% tags=["remove-input", "fold-tables"]
page.notes([*about, *analysis.notes, *say.assumptions(analysis, age, first_age)])
as_read = report.health_as_read(analysis)
page.save(as_read, "your-data-all-health")
shown = report.first_samples(as_read)
layout = {
    "healthy": Column("Share healthy", 3),
    "utility": Column("Mean utility", 3),
    "sd": Column("Standard deviation", 3),
    "respondents": Column("Respondents", 0),
    "effective": Column("Effective sample", 0),
}
page.table(
    shown,
    "your-data-health",
    rows="Ages",
    columns={key: column for key, column in layout.items() if key in shown},
    evidence=APPLIED,
    caption=f"Health by age, as it was read. {SURVEY}"
    + " The effective sample is the size of a simple random one that is as precise."
    * ("effective" in shown)
    + f" These are the first {report.MOST_SAMPLES} groups of results/your-data-all-health.csv."
    * (len(shown) < len(as_read)),
    verbatim=True,
)

# %% [markdown] tags=["page-only"]
# {eval}`say.samples(as_read)`

# %% [markdown] tags=["lesson"]
# Ask three things of the notes. Did hale use the columns that you meant? Did it find the groups
# that you expected? And what did it assume where the files were silent? A note that starts with
# "Warning" casts doubt on the results, so settle it before you go on.
#
# To see why this matters, let us ask about smokers. The health data may also have a row for each
# respondent, and a data frame can stand in for a file. `by` names the grouping columns, and `bands`
# gives the first age of each band into which the respondents are sorted. These real respondents
# come without their weights, so they are for practice only.

# %% tags=["lesson", "remove-stderr"]
people = hale.datasets.nhanes()
by_smoking = hale.health_expectancy(
    deaths_file, people, by=["sex", "smoking"], bands=[20, 45, 65]
)
young_men = by_smoking.query("sex == 'male' and age == 20")
print(young_men[["smoking", "le", "he"]].round(1).to_string(index=False))

# %% [markdown] tags=["lesson"]
# The column `le` is life expectancy, and `he` is its healthy part. There was no error, yet heavy
# smokers seem to live exactly as long as people who never smoked. The last note says why:
#
# > {eval}`by_smoking.attrs["notes"][-1]`
#
# So these figures miss all the years that smokers lose by dying early. That is why
# {doc}`chapter 3 <danish_life_tables>` had to build a life table for each kind of smoker.

# %% [markdown]
# ## Results

# %% [markdown] tags=["lesson"]
# Back to women and men. `result` has a row for each group at each age, with a standard error `se`
# and a 95% interval from `he_low` to `he_high`. We report on the parameter `age`, or on
# the next age that has a row, and call it `start`. If you set a `discount`, it applies to the
# healthy years from here on, and not to `le`.

# %% tags=["lesson", "remove-output"]
start = min(result.query("age >= @age")["age"], default=100)
result.query("age in [@start, 65]").round(1)

# %% tags=["remove-input"]
page.save(analysis.frame().set_index([*analysis.by, "age"]), "your-data-all-ages")
groups = results.loc[first_age]
many = len(groups) > report.MOST_ROWS
shown = report.extremes(results.loc[[first_age]], "he") if many else results
has_intervals = bool(groups["se"].notna().any())
layout = {"le": "Life expectancy", "all": "Discounted years of life"}
layout = layout if discount else {"le": layout["le"]}
layout["he"] = Column(WHAT.capitalize(), interval=has_intervals)
layout["percent"] = Column("As % of all years", 0)
page.table(
    shown,
    "your-data-results",
    rows=HEADING,
    columns=layout,
    evidence=APPLIED,
    caption=f"Life expectancy and {WHAT}. Years ahead"
    + ", with 95% intervals" * has_intervals
    + f". {SOURCE} "
    + f"These are the ten highest and ten lowest of {len(groups):,} groups at {first_age}. "
    * many
    + "The file results/your-data-all-ages.csv has every group at every age.",
    verbatim=True,
)

# %% [markdown] tags=["page-only"]
# {eval}`say.precision(groups, first_age, WHAT)`

# %% tags=["remove-input"]
whole = "Discounted years of life" if discount else "Life expectancy"
page.figure(
    report_figures.expectancies(
        groups, WHAT.capitalize(), whole, f"Years ahead at {first_age}"
    ),
    "your-data-groups",
    evidence=APPLIED,
    caption=f"{WHAT.capitalize()} at {first_age}, beside all years. The distance between a "
    "group's two marks is what ill health takes. "
    + "Lines are 95% intervals. " * has_intervals
    + SOURCE,
    alt=f"Two marks for each group. {say.headline(analysis, first_age)}",
)

# %% [markdown]
# ## Differences between groups

# %% [markdown] tags=["lesson"]
# Before we explain a gap, we should ask whether chance could have made it. As in chapter 2,
# `hale.health_difference` gives the first group's healthy years less the second's, with an
# interval. It wants each group's rows by themselves, indexed by age, so we write a helper for that.


# %% tags=["lesson"]
def rows_for(frame, sex):
    return frame[frame["sex"] == sex].set_index("age")


women, men = rows_for(result, "female"), rows_for(result, "male")
test = hale.health_difference(women, men).loc[start]
print(test.round(3).to_string())

# %% [markdown] tags=["lesson"]
# The interval runs from `difference_low` to `difference_high`, and here it
# {eval}`"leaves out" if test["p"] < 0.05 else "includes"` 0. Only when it leaves out 0 is chance in
# the survey an unlikely explanation.
#
# The test needs separate samples, so it cannot compare women with everyone. Nor does it suit a
# survey that interviewed women and men in the same neighbourhoods. If your file has respondents
# with their `stratum` and `psu`, give `hale.health_expectancy` the argument
# `compare={"sex": "male"}`, and it allows for that. {doc}`Chapter 15 <us_smoking>` explains why.
#
# ### Split the gap in two
#
# Women and men differ in two ways at once: in their death rates, and in their health. To tell the
# two apart, we turn the men into women one ingredient at a time. First give them the women's death
# rates, and see how much their healthy years change. That is the part from mortality. Then give
# them the women's health too. That is the part from health.
#
# ![Four boxes in a square, with men at the top left and women at the bottom right. A step to the
# right swaps the death rates, and a step down swaps the health. Two paths lead from men to women,
# each through an imagined group that has the death rates of one sex and the health of the
# other.](../book/diagrams/diagram-gap.svg)
#
# We could as well have changed health first, by the lower path. That gives a different split,
# because an extra year of life adds more where people are healthier. Neither order is the right
# one, so we take the mean of the two.
#
# Call the women group 1 and the men group 2. Write $\mathit{HE}_{ij}$ for the health expectancy
# with the death rates of group $i$ and the health of group $j$. Each part is then the mean of two
# parallel arrows:
#
# $$
# \begin{aligned}
# \text{mortality} = \tfrac12 (&\mathit{HE}_{12} - \mathit{HE}_{22} \\
#     {} + {} &\mathit{HE}_{11} - \mathit{HE}_{21}), \\[1ex]
# \text{health} = \tfrac12 (&\mathit{HE}_{11} - \mathit{HE}_{12} \\
#     {} + {} &\mathit{HE}_{21} - \mathit{HE}_{22}).
# \end{aligned}
# $$ (gap-parts)
#
# The mixed terms cancel, so the parts add up to the gap, $\mathit{HE}_{11} - \mathit{HE}_{22}$.
#
# For the mixtures we need the ingredients themselves. `hale.read_life_table` and `hale.read_health`
# each read one file, just as `hale.health_expectancy` did. We keep each group as a pair: its life
# table, and its healthy share by age.

# %% tags=["lesson", "remove-stderr"]
tables = hale.read_life_table(deaths_file)
shares = hale.read_health(survey_file)

female = rows_for(tables, "female"), rows_for(shares, "female")["healthy"]
male = rows_for(tables, "male"), rows_for(shares, "male")["healthy"]

# %% [markdown] tags=["lesson"]
# Equation {eq}`gap-parts` now takes four runs of Sullivan's method, one for each box.


# %% tags=["lesson"]
def he(table, healthy, age):
    return hale.sullivan(table, healthy, discount=discount)["he"][age]


def two_parts(first, second, age):
    """The parts from mortality and from health, in the first less the second."""
    table_1, health_1 = first
    table_2, health_2 = second
    he_11, he_12 = he(table_1, health_1, age), he(table_1, health_2, age)
    he_21, he_22 = he(table_2, health_1, age), he(table_2, health_2, age)
    from_mortality = (he_12 - he_22 + he_11 - he_21) / 2
    from_health = (he_11 - he_12 + he_21 - he_22) / 2
    return from_mortality, from_health


# %% tags=["lesson"]
from_mortality, from_health = two_parts(female, male, start)
print(f"From mortality {from_mortality:+.2f}")
print(f"From health    {from_health:+.2f}")
print(f"The whole gap  {from_mortality + from_health:+.2f}")

# %% [markdown] tags=["lesson"]
# So the gap is the sum of {eval}`from_mortality:+z.1f` years from mortality and
# {eval}`from_health:+z.1f` from health. When the two pull in opposite directions, the gap alone
# hides much of what sets the groups apart.
#
# Chance in the survey falls almost wholly on the part from health, because that part is a
# difference between two samples. Its margin is therefore close to the whole gap's, which is
# ±{eval}`1.96 * test["se"]:.1f` years. A gap can be clear while the direction of this part is not.

# %% tags=["remove-cell"]
pair, findings = None, ""
if found:
    gaps, by_age = report.gaps(analysis, found.pairs, first_age)
    widest = report.featured(found.pairs, gaps)
    pair, findings = found.pairs[widest], say.findings(found.pairs, gaps)

# %% [markdown] tags=["lesson", "page-only"]
# The table gives that part its own interval.

# %% [markdown] tags=["page-only"]
# {eval}`unless_taught(say.design(found, chosen=bool(reference)))`

# %% tags=["remove-input"]
if found:
    page.save(gaps, "your-data-all-gaps")
    page.save(by_age, "your-data-all-gaps-by-age")
    tested = bool(gaps["se"].notna().any())
    page.table(
        report.extremes(gaps, "difference"),
        "your-data-gaps",
        rows=HEADING,
        columns={
            "life": Column("Gap in: Life expectancy", 2, signed=True),
            "difference": Column(f"Gap in: {WHAT.capitalize()}", 2, True, tested),
            "mortality": Column("The second gap's parts: Mortality", 2, signed=True),
            "health": Column("The second gap's parts: Health", 2, True, tested),
        },
        evidence=APPLIED,
        caption=f"The gaps at {first_age}. Each is a group's years minus those of "
        + say.reference(found)
        + ", with 95% intervals" * tested
        + " that take the two samples as separate"
        * (tested and not analysis.is_design_based)
        + f". {SOURCE}"
        + f" These are the ten highest and ten lowest of the {len(gaps):,} gaps in "
        "results/your-data-all-gaps.csv." * (len(gaps) > report.MOST_ROWS),
        verbatim=True,
    )

# %% [markdown] tags=["page-only"]
# {eval}`unless_taught(findings)`

# %% [markdown]
# ## Age by age

# %% [markdown] tags=["page-only"]
# {eval}`unless_taught(say.choice(found, pair, WHAT))`

# %% [markdown] tags=["lesson", "page-only"]
# Here are the two ingredients that we have been swapping.

# %% tags=["remove-input"]
drawn = {groups.index[0]: analysis.groups[0]}
if found:
    drawn = {pair.first_name: pair.first, pair.second_name: pair.second}
WHO = " and ".join(map(say.quoted, drawn))
page.figure(
    report_figures.ingredients(drawn, first_age, analysis.measure),
    "your-data-ingredients",
    evidence=APPLIED,
    caption=f"Survival and health by age. The lines are for {WHO}. The steps are the bands of the "
    f"health data, and the last holds for all older ages. {SOURCE}",
    alt=f"Two panels by age from {first_age}, of survival and of health, for {WHO}.",
)

# %% [markdown] tags=["lesson"]
# At which ages does the gap arise? To find out, make the same change in smaller steps. Swap the
# death rates one band at a time, from young to old, and credit each band with the change that it
# makes. Then do the same for health. This is **stepwise replacement**.
#
# `hale.decompose_gap` does it from both groups' sides and takes the mean. It wants the first
# group's table and health, then the second's, and the stars below unpack our pairs in that order.
# It gives a row for each age band, with the columns `mortality`, `health` and `total`.

# %% tags=["lesson"]
parts = hale.decompose_gap(*female, *male, age=start, discount=discount)
print(f"Mortality: ours {from_mortality:+.2f}, hale {parts['mortality'].sum():+.2f}")
print(f"   Health: ours {from_health:+.2f}, hale {parts['health'].sum():+.2f}")

# %% [markdown] tags=["lesson"]
# The bands add up to our two parts. They can also be added into wider bands, which are easier to
# draw. We take decades, and pool the ages from 90.

# %% tags=["lesson", "remove-output"]
decades = parts.groupby(np.minimum(parts.index // 10 * 10, 90)).sum()

figure, ax = plt.subplots()
decades[["mortality", "health"]].plot.bar(ax=ax, rot=0)
ax.set(xlabel="First age of the decade", ylabel="Years added to the gap")
plt.show()

# %% tags=["remove-input"]
split = ""
if found:
    wide = report.in_wide_bands(pair.parts(first_age, discount))
    page.save(wide, "your-data-gap-by-age")
    split = say.split(pair, gaps.iloc[widest], wide, WHAT)
    page.figure(
        report_figures.contributions(wide, f"Years added to the gap at {first_age}"),
        "your-data-gap-by-age",
        evidence=APPLIED,
        caption=f"The gap in {WHAT}, by age. It is between {WHO}, and a bar above 0 favours the "
        f"first. The bars add up to the gap, and have no intervals. {SOURCE}",
        alt=f"Bars for mortality and for health in each of {len(wide)} age bands. The text "
        "below gives their sums.",
    )

# %% [markdown] tags=["page-only"]
# {eval}`split`
#
# {eval}`unless_taught(say.BARS) if found else ""`

# %% [markdown] tags=["lesson"]
# A bar above 0 favours the first group. A bar for mortality stands at the age at which people die,
# and holds all the later healthy years that they lose. A bar for health holds only years within its
# band, and rests on a small part of the survey. So read the pattern of the health bars, and not any
# one.
#
# ## Put in your own files
#
# Put your two files in the same folder as the notebook, and write their names, in quotes, in the
# first two lines below. They can be CSV files or Excel workbooks, and the life table can be an
# agency's download, unedited. Then read the notes, and go on with `mine` as we did with `result`.
# To split a gap, give the same two files to `hale.read_life_table` and `hale.read_health`.

# %% tags=["lesson", "remove-stderr", "remove-output"]
my_deaths = deaths_file  # such as "life-table.xlsx"
my_survey = survey_file  # such as "survey.csv"

mine = hale.health_expectancy(my_deaths, my_survey)
mine.head()

# %% [markdown] tags=["lesson"]
# Where hale would have to guess, it stops and says what it needs. Its advice is worded for the
# command line, and this is how to follow it in Python:
#
# | If the advice names | Add an argument like |
# |---|---|
# | `--column`, for a heading | `columns={"weight": "wt"}` |
# | `--codes`, for coded answers | `codes={"sex": {1: "male", 2: "female"}}` |
# | `--per`, for the rates' unit | `per=1000` |
# | `--where`, for some of the rows | `where={"geo": "FR"}` |
# | `--year`, for one period | `year="2018-2020"` |
#
# {doc}`The rules for files <../book/inputs>` list the shapes and headings that hale knows.
#
# ### A report to hand on
#
# One command, typed in a terminal, turns two files into a report. That is this chapter's web page
# without the lesson: the notes, tables and figures, for your groups.
#
# ```console
# $ hale run your_data -p mortality life-table.xlsx -p health survey.csv
# ```
#
# - `-p age 65 -p year 2018-2020` reports on another age, and on one period.
# - `-p where geo=FR` takes one country from a file of many.
# - `-p compare area -p reference North` chooses who is compared with whom.
# - `-p codes "sex:1=male,2=female"` says what a survey's codes mean.
# - `-p extend half` gives a figure at birth from a survey of adults, by Eurostat's rule.
# - `-p skip_bad_groups true` names the groups that cannot be computed, and goes on without them.
#
# `hale list` gives every parameter. Most are {doc}`the flags of hale sullivan <../book/commands>`,
# with semicolons where a flag would be repeated.
#
# To hand the report on, print the page, or send the whole `html` folder of the output. It opens
# with no network. It names your files' paths and holds each band's mean, so widen any band that is
# small enough to give a respondent away.

# %% [markdown]
# ## What it means
#
# These figures describe a period's death rates and health. They forecast nobody's life. "Health"
# means whatever the health data mean by it, so figures from surveys with different questions or
# value sets cannot be compared.
#
# A household survey misses people in care homes, and so tends to flatter old age.

# %% [markdown] tags=["page-only"]
# {eval}`say.coverage(analysis)`

# %% [markdown]
# A gap is split by stepwise replacement {cite:p}`andreev2002`. That is accounting, and names no
# cause. One disease can both kill and disable, and so appear in both parts. A group whose frail
# members die sooner can even look healthier for it.

# %% [markdown] tags=["lesson"]
# ## Exercises
#
# **1.** A colleague sends you the same survey as her software stored it. Sex is 1 for men and 2 for
# women. The column `srh` is 1 for good health and 2 for poor health. Copy the lines below to make
# her table, and pass it to `hale.health_expectancy` with `deaths_file`. Follow the advice until it
# runs. How many healthy years can a woman of 65 expect, with the default bands and no discounting?
#
# ```python
# coded = people[["age"]].copy()
# coded["sex"] = np.where(people["sex"] == "male", 1, 2)
# coded["srh"] = np.where(people["healthy"], 1, 2)
# ```

# %% [markdown] tags=["lesson", "hint"]
# `columns` must say that `healthy` is headed `srh`. `codes` needs an entry for `sex` and one for
# `healthy`, whose answers are `"yes"` and `"no"`.

# %% tags=["lesson", "solution", "remove-stderr"]
coded = people[["age"]].copy()
coded["sex"] = np.where(people["sex"] == "male", 1, 2)
coded["srh"] = np.where(people["healthy"], 1, 2)

meanings = {"sex": {1: "male", 2: "female"}, "healthy": {1: "yes", 2: "no"}}
decoded = hale.health_expectancy(
    deaths_file, coded, columns={"healthy": "srh"}, codes=meanings
)
at_65 = rows_for(decoded, "female")["he"][65]
print(f"She can expect {at_65:.1f} healthy years.")

# %% [markdown] tags=["lesson", "solution"]
# Only the survey's codebook can say what 1 and 2 mean. With the two health codes the wrong way
# round, you would get the unhealthy years, and no error.

# %% [markdown] tags=["lesson", "check"]
# You should get {eval}`at_65:.1f` years.

# %% [markdown] tags=["lesson"]
# **2.** How much does the order matter? Write a function `both_orders(first, second, age)` that
# gives the part from mortality twice: with the death rates changed first, and with health changed
# first. Try it on women less men at 20.

# %% [markdown] tags=["lesson", "hint"]
# The two answers are the upper and the lower arrow marked "mortality" in the diagram. Start from
# `two_parts`, and leave out the averaging.


# %% tags=["lesson", "solution"]
def both_orders(first, second, age):
    table_1, health_1 = first
    table_2, health_2 = second
    upper = he(table_1, health_2, age) - he(table_2, health_2, age)
    lower = he(table_1, health_1, age) - he(table_2, health_1, age)
    return upper, lower


deaths_first, health_first = both_orders(female, male, 20)
print(f"Death rates first: {deaths_first:.2f}")
print(f"     Health first: {health_first:.2f}")

# %% [markdown] tags=["lesson", "solution"]
# Women's extra years count for a little more at men's level of health than at their own. The order
# matters only as far as the groups differ in both mortality and health.

# %% [markdown] tags=["lesson", "check"]
# With the death rates first you should get {eval}`deaths_first:.2f`. The mean of your two answers
# is the first number from `two_parts(female, male, 20)`.

# %% [markdown] tags=["lesson"]
# **3.** Split the gap in *life* expectancy at 20, women less men, with `hale.decompose_gap` and no
# discounting. Which of the life table's five-year bands adds the most? Why is the total larger than
# the part from mortality in the healthy years?

# %% [markdown] tags=["lesson", "hint"]
# Life expectancy is the health expectancy of people who are always well, so give both groups the
# health `pd.Series({20: 1.0})`. The women's life table is `female[0]`. `.idxmax()` finds the age at
# which a column is largest.

# %% tags=["lesson", "solution"]
always_well = pd.Series({20: 1.0})
life = hale.decompose_gap(female[0], always_well, male[0], always_well, age=20)
total = life["total"]
print(f"In all {total.sum():.2f} years")
print(f"Most from the band at {total.idxmax()}: {total.max():.2f}")

# %% [markdown] tags=["lesson", "solution"]
# Here every extra year of life counts in full. In the healthy years, it counts only as far as it is
# healthy.

# %% [markdown] tags=["lesson", "check"]
# The bands add up to {eval}`total.sum():.2f` years, and the largest adds {eval}`total.max():.2f`.

# %% [markdown] tags=["lesson"]
# **4.** Suppose that men are more stoical. At every age, they report only nine tenths of the ill
# health that women would report in their place. Correct the men's healthy share for that. What is
# the part from health at 20 now?

# %% [markdown] tags=["lesson", "hint"]
# The men's reported ill health is `1 - male[1]`, and the true share is that divided by 0.9. Make a
# new pair for the men, and call `two_parts`.

# %% tags=["lesson", "solution"]
frank = male[0], 1 - (1 - male[1]) / 0.9
before, after = two_parts(female, male, 20)[1], two_parts(female, frank, 20)[1]
print(f"It goes from {before:+.2f} to {after:+.2f} years.")

# %% [markdown] tags=["lesson", "solution"]
# So modest a difference in how people answer can outweigh the whole part. No interval allows for
# groups that understand the same question differently.

# %% [markdown] tags=["lesson", "check"]
# You should get {eval}`after:+z.2f` years.

# %% [markdown] tags=["lesson", "replication"]
# ## Appendix: a check of the decomposition
#
# We tried `hale.decompose_gap` on the example of {cite:t}`vanraalte2020`, women of 65 in 1970 and
# 1990. It agrees with a separate calculation from their inputs within $10^{-7}$ years in every
# band, and with second-hand copies of their own parts from mortality within 0.003.
