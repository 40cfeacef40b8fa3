# %% [markdown]
# # Healthy years from your own data
#
# {glue:text}`opening`
#
# **{glue:text}`headline`** {glue:text}`caveat`
#
# The results come from {doc}`Sullivan's method <sullivan>`, which weights each year of a
# {term}`life table` by the health of people at that age {cite:p}`sullivan1971`.

# %% [markdown] tags=["lesson"]
# After the report, you will learn to split a gap between two groups into mortality and health, by
# hand and by age, and to make such a report from other files.

# %% tags=["parameters"]
# A life table, death rates, or deaths with population. Give health too.
mortality = ""  # file
# Health by age band, or one row for each respondent. Give mortality too.
health = ""  # file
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

# %% tags=["hide-input"]
from pathlib import Path

import pandas as pd

import hale
from hale.datasets import examples
from hale.publishing.chapters import own_files, report, report_figures
from hale.publishing.chapters import report_words as say
from hale.publishing.page import APPLIED, Column, Page
from hale.publishing.page.words import number

# Nothing here is compared with print, so no caption need warn of changed parameters.
page = Page("your_data", globals(), incidental=list(globals()))
analysis = own_files.load(globals())
ages = report.report_ages(analysis, age)
start, WHAT = ages[0], say.years_of(analysis)
found = report.comparison(analysis, compare, reference)
results, HEADING = report.summary(analysis, ages), report.heading(analysis)

if mortality:
    deaths_file, health_file = Path(mortality).name, Path(health).name
    opening = f"This report joins the mortality in {deaths_file} to the health in {health_file}."
    SOURCE, SURVEY = f"From {deaths_file} and {health_file}.", f"From {health_file}."
    about, caveat = [], say.caveat(analysis)
else:
    opening, about, caveat = say.EXAMPLE_QUESTION, say.EXAMPLE_NOTES, say.EXAMPLE_CAVEAT
    SOURCE, SURVEY = f"From {say.EXAMPLE_SOURCE}.", f"From {say.EXAMPLE_SURVEY}."
    for path in (examples.EXAMPLE_MORTALITY, examples.EXAMPLE_HEALTH):
        page.save(pd.read_csv(path, index_col="sex"), f"your-data-example-{path.stem}")
page.quote(opening=opening, headline=say.headline(analysis, start), caveat=caveat)

# %% [markdown]
# ## What was read and assumed
#
# Read these notes before you quote a number. A file can be read without any error and still mean
# something other than what its owner thinks.

# %% tags=["hide-input", "fold-tables"]
page.notes([*about, *analysis.notes, *say.assumptions(analysis, age, start)])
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
page.quote(samples=say.samples(as_read))

# %% [markdown]
# {glue:text}`samples`

# %% [markdown]
# ## Results

# %% tags=["hide-input"]
page.save(analysis.frame().set_index([*analysis.by, "age"]), "your-data-all-ages")
groups = results.loc[start]
many = len(groups) > report.MOST_ROWS
shown = report.extremes(results.loc[[start]], "he") if many else results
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
    + f"These are the ten highest and ten lowest of {len(groups):,} groups at {start}. "
    * many
    + "The file results/your-data-all-ages.csv has every group at every age.",
    verbatim=True,
)
page.quote(precision=say.precision(groups, start, WHAT))

# %% [markdown]
# {glue:text}`precision`

# %% tags=["hide-input"]
whole = "Discounted years of life" if discount else "Life expectancy"
page.figure(
    report_figures.expectancies(
        groups, WHAT.capitalize(), whole, f"Years ahead at {start}"
    ),
    "your-data-groups",
    evidence=APPLIED,
    caption=f"{WHAT.capitalize()} at {start}, beside all years. The distance between a group's two "
    "marks is what ill health takes. "
    + "Lines are 95% intervals. " * has_intervals
    + SOURCE,
    alt=f"Two marks for each group. {say.headline(analysis, start)}",
)

# %% [markdown]
# ## Differences between groups
#
# {glue:text}`design`

# %% tags=["hide-input"]
if found:
    gaps, by_age = report.gaps(analysis, found.pairs, start)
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
        caption=f"The gaps at {start}. Each is a group's years minus those of "
        + say.reference(found)
        + ", with 95% intervals that take the two samples as separate" * tested
        + f". {SOURCE}"
        + f" These are the ten highest and ten lowest of the {len(gaps):,} gaps in "
        "results/your-data-all-gaps.csv." * (len(gaps) > report.MOST_ROWS),
        verbatim=True,
    )
    widest = report.featured(found.pairs, gaps)
    pair, findings = found.pairs[widest], say.findings(found.pairs, gaps)
else:
    pair, findings = report.imagined(analysis.groups[0], groups.index[0], discount), ""
page.quote(
    design=say.design(found, chosen=bool(reference)),
    findings=findings,
    choice=say.choice(found, pair, WHAT),
    lesson=say.lesson(found, pair),
)

# %% [markdown]
# {glue:text}`findings`
#
# ## Age by age
#
# {glue:text}`choice`

# %% tags=["hide-input"]
drawn = {pair.first_name: pair.first} if found else {}
drawn[pair.second_name] = pair.second
WHO = " and ".join(map(say.quoted, drawn))
page.figure(
    report_figures.ingredients(drawn, start, analysis.measure),
    "your-data-ingredients",
    evidence=APPLIED,
    caption=f"Survival and health by age. The lines are for {WHO}. The steps are the bands of the "
    f"health data, and the last holds for all older ages. {SOURCE}",
    alt=f"Two panels by age from {start}, of survival and of health, for {WHO}.",
)
split = ""
if found:
    wide = report.in_wide_bands(pair.parts(start, discount))
    page.save(wide, "your-data-gap-by-age")
    split = say.split(pair, gaps.iloc[widest], wide, WHAT)
    page.figure(
        report_figures.contributions(wide, f"Years added to the gap at {start}"),
        "your-data-gap-by-age",
        evidence=APPLIED,
        caption=f"The gap in {WHAT}, by age. It is between {WHO}, and a bar above 0 favours the "
        f"first. The bars add up to the gap, and have no intervals. {SOURCE}",
        alt=f"Bars for mortality and for health in each of {len(wide)} age bands. The text "
        "below gives their sums.",
    )
page.quote(split=split, bars=say.BARS if found else "")

# %% [markdown]
# {glue:text}`split`
#
# {glue:text}`bars`
#
# ## What it means
#
# These figures describe a period's death rates and health. They forecast nobody's life. "Health"
# means whatever the health data mean by it, so figures from surveys with different questions or
# value sets cannot be compared.
#
# Any intervals cover chance in the survey alone. They leave out clustering, non-response and chance
# in the deaths, which matters in a small area. A household survey also misses people in care homes,
# and so tends to flatter old age.
#
# A gap is split by stepwise replacement {cite:p}`andreev2002`. That is accounting, and names no
# cause. One disease can both kill and disable, and so appear in both parts. A group whose frail
# members die sooner can even look healthier for it.

# %% [markdown] tags=["lesson"]
# ## How a gap is split
#
# The report ends above. The rest of the page teaches its method.
#
# {glue:text}`lesson` To separate mortality from health, change one at a time. Write
# $\mathit{HE}_{ij}$ for the expectancy with the death rates of group $i$ and the health of group
# $j$. Going from $\mathit{HE}_{22}$ to $\mathit{HE}_{12}$ changes only the death rates. Going on to
# $\mathit{HE}_{11}$ changes only health.
#
# We could as well have changed health first, and would get a different split: an extra
# year of life adds more where people are healthier. Neither order is the right one, so we take the
# mean of the two:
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
# By hand, equation {eq}`gap-parts` takes four runs of Sullivan's method.

# %% tags=["lesson"]
tables = {1: pair.first.table, 2: pair.second.table}
healths = {1: pair.first.health["mean"], 2: pair.second.health["mean"]}


def he(i, j):
    return hale.sullivan(tables[i], utility=healths[j], discount=discount)["he"][start]


from_mortality = (he(1, 2) - he(2, 2) + he(1, 1) - he(2, 1)) / 2
from_health = (he(1, 1) - he(1, 2) + he(2, 1) - he(2, 2)) / 2
print(f"From mortality {from_mortality:z.2f}, from health {from_health:z.2f}")

# %% [markdown] tags=["lesson"]
# To find the ages that matter, make the same change in smaller steps. Swap the death rates one band
# at a time, from young to old, and credit each band with the change that it makes. Then do the same
# for health. This is **stepwise replacement**. `hale.decompose_gap` does it from both groups' sides
# and takes the mean, so its bands add up to our two parts.

# %% tags=["lesson"]
parts = hale.decompose_gap(
    tables[1], healths[1], tables[2], healths[2], age=start, discount=discount
)
print(parts.sum().map("{:z.2f}".format).to_string())

# %% [markdown] tags=["lesson"]
# Chance in the survey falls almost wholly on the part from health, because that part is a
# difference between two samples. So a gap can be clear while the direction of that part is not. Its
# interval comes from equation {eq}`gap-parts` too: each sample enters through the mean of two
# expectancies, and we take the mean of their standard errors, which is a close upper bound.
#
# We tried the function on the example of {cite:t}`vanraalte2020`, women of 65 in 1970 and 1990.
# It agrees with a separate calculation from their inputs within $10^{-7}$ years in every band, and
# with second-hand copies of their own parts from mortality within 0.003.
#
# ## Make a report from other files
#
# ```console
# $ hale run your_data -p mortality life-table.xlsx -p health survey.csv
# ```
#
# The life table can be an agency's download, unedited. The health file has a row for each age band
# or for each respondent, and columns such as `sex` or `area` make the groups. To see the simplest
# shapes, open `mortality.csv` and `health.csv` in `data/inputs/examples/`.
# {doc}`The rules for files <../book/inputs>` give the others.
#
# - `-p age 65 -p year 2018-2020` reports on another age, and on one period.
# - `-p compare area -p reference North` chooses who is compared with whom.
# - `-p codes "sex:1=male,2=female"` says what a survey's codes mean.
# - `-p skip_bad_groups true` names the groups that cannot be computed, and goes on without them.
#
# `hale list` gives every parameter. Most are {doc}`the flags of hale sullivan <../book/commands>`,
# with semicolons where a flag would be repeated.
#
# To hand the report on, print the page, or send the whole `html` folder of the output. It opens
# with no network. It names your files' paths and holds each band's mean, so widen any band that is
# small enough to give a respondent away.
#
# ## Exercises
#
# **1.** How much does the order matter? Compute the part from mortality with the death rates
# changed first, and with health changed first.

# %% tags=["solution", "lesson"]
deaths_first, health_first = he(1, 2) - he(2, 2), he(1, 1) - he(2, 1)
print(f"Death rates first: {deaths_first:z.2f}. Health first: {health_first:z.2f}.")
print("The order matters only if the groups differ in both mortality and health.")

# %% [markdown] tags=["lesson"]
# **2.** Split the gap in *life* expectancy by age. Why is it not the same as the part from
# mortality above?

# %% tags=["solution", "lesson"]
always_well = pd.Series({0: 1.0})
life = hale.decompose_gap(tables[1], always_well, tables[2], always_well, age=start)
print(report.in_wide_bands(life)["mortality"].map("{:z.2f}".format).to_string())
print(f"In all {life['total'].sum():z.2f}, against {from_mortality:z.2f} above.")
print("Here every extra year counts in full. Above, it counts only as far as it is")
print("healthy, and after any discounting.")

# %% [markdown] tags=["lesson"]
# **3.** Suppose that group 1 is more stoical: with the same true health, it reports a tenth less
# ill health than it would by the standards of group 2. What is the part from health then?

# %% tags=["solution", "lesson"]
corrected = (1 - (1 - healths[1]) / 0.9).clip(lower=min(0, healths[1].min()))
again = hale.decompose_gap(
    tables[1], corrected, tables[2], healths[2], age=start, discount=discount
)
print(
    f"It goes from {number(from_health, 2)} to {number(again['health'].sum(), 2)} years."
)
print("No interval allows for groups that answer the same question differently.")
