# %% [markdown]
# # How many healthy years does smoking cost?
#
# Smokers sometimes say that they only lose the bad years at the end. If so, a heavy smoker would
# have as many healthy years as anyone, and fewer unhealthy ones. {cite:t}`bronnum2001` put that to
# the test in Denmark, and concluded the opposite.
#
# Here we rebuild their tables. In this run a man of 20 who smokes heavily has
# {glue:text}`male_healthy` in good health than one who never smokes, and
# {glue:text}`male_unhealthy` in fair or poor health. At its own settings, the paper prints 12.2
# years fewer and 5.0 more.
#
# You will learn how those figures arise, which of them we can check, and how much they depend on
# the meaning of "healthy". You need {doc}`Sullivan's method <sullivan>` and
# {doc}`the smokers' life tables <danish_life_tables>`.

# %% tags=["parameters"]
# Ex-smokers' death rate, as a multiple of never smokers'.
rr_ex = 1.1  # 1 to 10
# Moderate smokers' (1-14 g of tobacco a day), as a multiple of never smokers'.
rr_moderate = 1.3  # 1 to 10
# Heavy smokers' (15 g a day or more), as a multiple of never smokers'.
rr_heavy = 2.2  # 1 to 10
# Use the conservative fraction, which halves the excess risk of every cause
# but lung cancer.
conservative = True
# How the method is read. "revised" compares CPS-II's band 35-59 with ages 45-59,
# and gives no excess risk under 35. "plain" does neither.
reading = "revised"  # revised | plain
# Rise in longstanding illness in the sensitivity analysis for non-response: 0.05 is 5%.
extra_illness = 0.05  # 0 to 1
# Year of the US death rates. 2020 is nearer to the US survey, but was a pandemic year.
us_year = 2010  # 2010 | 2020
# A folder of your own files, which replace the bundled ones of the same name.
inputs = ""  # folder

# %% tags=["hide-input"]
import pandas as pd

import hale
from hale.core.life_table import SEXES
from hale.core.survey import band_means, band_shares
from hale.datasets import danish as denmark
from hale.datasets.danish import AGES, CATEGORIES, GOOD, NO_ILLNESS, NO_RESPIRATORY
from hale.publishing.chapters import danish_controls
from hale.publishing.page import APPLIED, CALIBRATED, RECONSTRUCTED, Column, Page, style
from hale.publishing.page.published_tables import published
from hale.publishing.page.words import at_most, label, number, years_more

page = Page(
    "danish_health_expectancy", globals(), incidental=["extra_illness", "us_year"]
)
data = denmark.load(inputs)
page.notes(data.notes)
calibrated = "health" not in data.files
evidence = CALIBRATED if calibrated else APPLIED
origin = "calibrated to the paper" if calibrated else "from your file"
source = f"{data.place}; health shares {origin}"
TABLES_1_2, TABLE_3 = "bronnum-hansen-2001-tables-1-2", "bronnum-hansen-2001-table-3"
HEALTH = ("In good health", "In fair or poor health")


def reported(frame):
    """The rows at the paper's two ages, indexed by their groups."""
    rows = frame[frame["age"].isin(AGES)]
    return rows.set_index(["health", "sex", "age", "smoking"]).sort_index()


# %% [markdown]
# ## One life table and one survey for each category
#
# The authors used Danish health interviews of 1991 and 1994, with 2,766 men and 3,045 women aged 20
# or more. They measured health in two ways:
#
# - **{term}`Self-rated good health <self-rated health>`:** the respondent called it *good* or *very
#   good*, not *fair*, *poor* or *very poor*.
# - **No longstanding illness:** the respondent reported no lasting illness, handicap or complaint.
#
# Each smoking category $c$ has its own {term}`life table` and its own shares $p_{c,y}$ in good
# health. The rest is Sullivan's sum, with the survey's variance for the interval (the paper's
# Appendix 2):
#
# $$
# \mathit{HE}_{c,x} = \frac{1}{l_{c,x}} \sum_{y \ge x} L_{c,y} \, p_{c,y}.
# $$ (smokers-health-expectancy)
#
# :::{important}
# The paper does not print its shares $p$, and we have no Danish survey. So the bundled shares are
# **calibrated**: worked backwards, once, from the paper's printed percentages. That our healthy
# years then come close to {term}`print` **proves nothing**. For the Danish result, cite the paper.
# Use this chapter to see how the result is built, and how it moves.
# :::
#
# In the bundled data each group's share is a smooth curve in age. The curves stay fixed when you
# change a risk, so the healthy years move with the life table.
# {glue:text}`own_survey`
#
# ### One man by hand
#
# Take a man of 20 who smokes heavily, at a {term}`relative risk` of {glue:text}`rr_heavy`. We need
# his life table, from the last chapter, and his shares in good health.

# %%
risks = {"never": 1.0, "ex": rr_ex, "moderate": rr_moderate, "heavy": rr_heavy}
deaths = hale.datasets.danish_deaths(inputs)
cps2 = hale.datasets.cps2(inputs, corrected=reading == "revised")
excess_from = 35 if reading == "revised" else 0
method = {"conservative": conservative, "excess_from": excess_from}
tables = hale.smoking.life_tables(deaths, cps2, risks, **method)
survey = hale.datasets.danish_health(inputs)

table = tables.query("sex == 'male' and smoking == 'heavy' and age >= 20").set_index(
    "age"
)
men = survey.query("health == 'self_rated_good' and sex == 'male'")
men = men.set_index(["smoking", "age"])
good = men["healthy"]["heavy"]

# %% [markdown]
# Now we multiply his years at each age by that age's share, and add them up before and from 65.

# %%
years = table["Lx"] / table["lx"][20]
healthy_years = years * good.reindex(table.index, method="ffill")
for ages, part in {"20–64": slice(20, 64), "65+": slice(65, None)}.items():
    lived, well = years.loc[part].sum(), healthy_years.loc[part].sum()
    print(f"{ages:>5}: {lived:5.2f} years × {well / lived:.3f} healthy = {well:5.2f}")
print(f"  Sum: {healthy_years.sum():.2f} healthy years")

# %% [markdown]
# `hale.smoking.healthy_years` calls `hale.sullivan` for every measure, sex and category.

# %%
by_age = hale.smoking.healthy_years(tables, survey)
his = by_age.query(
    "health == 'self_rated_good' and sex == 'male' and smoking == 'heavy'"
)
print(f"{his.set_index('age')['he'][20]:.2f} healthy years")

# %% tags=["hide-input"]
results, rates = reported(by_age), danish_controls.rates_of(tables)
figure, panels = style.panels(2, 2, height=5.4)
groups = [(sex, smoking) for sex in SEXES for smoking in ("never", "heavy")]
for axes, (sex, smoking) in zip(panels, groups, strict=True):
    shares = survey.query("health == @GOOD and sex == @sex and smoking == @smoking")
    title = f"{label(sex)}, {label(smoking).lower()}"
    lives = hale.life_table(rates[sex][smoking])
    healthy = shares.set_index("age")["healthy"]
    hale.plot.survival(lives, healthy, labels=HEALTH, legend=False, ax=axes)
    axes.set_title(title)
    axes.label_outer()
style.legend(figure)
he = results["he"]
page.figure(
    figure,
    "danish-healthy-survival",
    evidence=evidence,
    caption=f"Survival from age 20, with its healthy part shaded. {source}.",
    alt="Four survival curves, each split into good and poor health. The healthy areas are "
    + "; ".join(
        f"{number(he[GOOD, s, 20, c])} years for {label(s).lower()}, {label(c).lower()}"
        for s, c in groups
    )
    + ".",
)

# %% [markdown]
# Smoking can shrink the lower area in two ways. It can pull the survival curve in, and it can lower
# the healthy share of those still alive.
#
# ## Healthy years, by two measures
#
# The paper's Tables 1 and 2 give the lower areas in years, one table for each measure of health.

# %% tags=["hide-input"]
both_measures = results.loc[[GOOD, NO_ILLNESS]]
page.save_twin(both_measures, TABLES_1_2)


def beside_print(health, name, title):
    page.compare(
        results.loc[health],
        name,
        printed=published(TABLES_1_2).query("health == @health"),
        rows="Smoking",
        columns={
            "he": Column("Years", interval=True),
            "percent": Column("% of remaining life", interval=True),
        },
        beside={"le": "Life expectancy"},
        evidence=evidence,
        caption=f"{title}. With 95% intervals. {source}."
        + calibrated
        * " The categories' intervals rest on assumed numbers of respondents.",
    )


beside_print(
    GOOD,
    "danish-good-health",
    "Expected years in self-rated good health (the paper's Table 1)",
)
page.quote(
    rr_heavy=f"{rr_heavy:g}",
    settings=", run with changed parameters" * page.changed,
    own_survey=""
    if calibrated
    else "This run uses your own health file instead, so nothing in it is calibrated.",
    **{f"{s}_{c}": he[GOOD, s, 20, c] for s, c in groups},
    **{f"{s}_{c}_free": he[NO_ILLNESS, s, 20, c] for s, c in groups},
    percentages=page.verdict(
        "The percentages match print because they were fitted to it. The years differ where our "
        "life expectancy does, apart from rounding."
    ),
)

# %% [markdown]
# A man of 20 can expect {glue:text}`male_never` years in good health if he never smokes, and
# {glue:text}`male_heavy` if he smokes heavily. For a woman the figures are
# {glue:text}`female_never` and {glue:text}`female_heavy`. {glue:text}`percentages`

# %% tags=["hide-input", "fold-tables"]
beside_print(
    NO_ILLNESS,
    "danish-no-illness",
    "Expected years without longstanding illness (the paper's Table 2)",
)

# %% [markdown]
# Without longstanding illness, a man has {glue:text}`male_never_free` years if he never smokes, and
# {glue:text}`male_heavy_free` if he smokes heavily. A woman has {glue:text}`female_never_free` or
# {glue:text}`female_heavy_free`.
#
# ## Do never smokers have fewer unhealthy years?
#
# {term}`Morbidity` is ill health. **{term}`Compression of morbidity`** means that a longer life
# comes with *fewer* years in poor health {cite:p}`fries1980`. To look for it, we subtract each
# category from the never smokers. If smokers lose more healthy years than they lose years of life,
# the rest are {term}`unhealthy years` added:
#
# $$
# \begin{aligned}
# \text{unhealthy years added} = {} & \text{healthy years lost} \\
# & - \text{years of life lost}.
# \end{aligned}
# $$ (unhealthy-added)

# %%
lost_by_age = hale.smoking.years_lost(by_age)

# %% tags=["hide-input"]
losses = reported(lost_by_age)
figure, panels = style.panels(2, 1, height=4.8)
for axes, sex in zip(panels, SEXES, strict=True):
    bars = results.loc[GOOD, sex, 20].loc[list(CATEGORIES)].rename(label)
    hale.plot.years(bars, lost=True, labels=HEALTH, legend=False, ax=axes)
    axes.set(title=label(sex), xlabel="Expected years from age 20")
    axes.label_outer()
style.legend(figure)
heavy = losses.xs((20, "heavy"), level=["age", "smoking"])
heavy_words = {}
for sex in SEXES:
    heavy_words[f"{sex}_life"] = years_more(
        -heavy["le_lost"][GOOD, sex], "longer", "shorter"
    )
    heavy_words[f"{sex}_healthy"] = years_more(-heavy["healthy_lost"][GOOD, sex])
    heavy_words[f"{sex}_unhealthy"] = years_more(heavy["unhealthy_added"][GOOD, sex])
page.quote(**heavy_words)
danish_controls.years(
    page,
    rates,
    survey,
    rr_heavy,
    evidence=evidence,
    source=source,
    still=figure,
    excess_from=excess_from,
)

# %% [markdown]
# At this run's risks, a heavy-smoking woman's life is {glue:text}`female_life` than a never
# smoker's. She has {glue:text}`female_healthy` in good health, and {glue:text}`female_unhealthy` in
# fair or poor health. The paper's Table 3 makes this comparison for every group.

# %% tags=["hide-input", "fold-tables"]
NAMES = {
    GOOD: ("good_health_years_lost", "poor_health_years_added"),
    NO_ILLNESS: ("illness_free_years_lost", "illness_years_added"),
}
table_3 = losses.loc[GOOD, ["le_lost"]]
for health, (lost, added) in NAMES.items():
    table_3[lost], table_3[added] = (
        losses["healthy_lost"][health],
        losses["unhealthy_added"][health],
    )
page.save_twin(table_3, TABLE_3)
for name, title, columns in [
    (
        "danish-years-lost",
        "Years lost against never smokers (the paper's Table 3, first part)",
        {
            "le_lost": "Of life",
            "good_health_years_lost": "In good health",
            "illness_free_years_lost": "Without illness",
        },
    ),
    (
        "danish-years-added",
        "Unhealthy years added against never smokers (the paper's Table 3, second part)",
        {
            "poor_health_years_added": "In fair or poor health",
            "illness_years_added": "With longstanding illness",
        },
    ),
]:
    caption = f"{title}. {source}. A negative loss is a gain, and a negative addition a saving."
    page.compare(
        table_3,
        name,
        printed=published(TABLE_3),
        rows="Smoking",
        columns=columns,
        evidence=evidence,
        caption=caption,
    )

# %% [markdown]
# The paper gives no intervals for these differences. With the life tables held fixed, unhealthy
# years have the same variance as healthy ones, so `years_lost` can supply some.

# %% tags=["hide-input"]
added = losses.xs(20, level="age").loc[list(NAMES)].filter(like="unhealthy_added")
added.columns = added.columns.str.replace("unhealthy_added", "difference")

figure, panels = style.panels(1, 2, height=3.4)
rows = [(sex, smoking) for sex in SEXES for smoking in CATEGORIES[1:]]
for axes, health, title in zip(
    panels, NAMES, ["In fair or poor health", "With longstanding illness"], strict=True
):
    part = added.loc[health].loc[rows]
    names = [f"{label(s)}, {label(c).lower()}" for s, c in rows]
    margin = part["difference_high"] - part["difference"]
    axes.errorbar(part["difference"], names, xerr=margin, fmt="o", color=style.BLUE)
    axes.axvline(0, color="black", linewidth=1)
    axes.set(title=title, xlabel="Years added", ylim=(len(rows) - 0.5, -0.5))
more = (added["difference"] > 1e-9).groupby("health").sum()
clear = (added["difference_low"] > 0).groupby("health").sum()
page.figure(
    figure,
    "danish-unhealthy-years-added",
    evidence=evidence,
    caption="Unhealthy years added from age 20, against never smokers. With 95% intervals. "
    f"{source}."
    + calibrated
    * " The intervals rest on assumed respondents, and are probably too narrow for men.",
    alt=f"Of six groups, {more[GOOD]} have more years in fair or poor health than never smokers, "
    f"and {more[NO_ILLNESS]} have more years with longstanding illness.",
)
count = ["none", "one", "two", "three", "four", "five", "all six"].__getitem__
page.quote(
    more_poor=count(more[GOOD]),
    more_ill=count(more[NO_ILLNESS]),
    clear_poor=count(clear[GOOD]),
    against_poor=count((added["difference_high"][GOOD] < 0).sum()),
    against_ill=count((added["difference_high"][NO_ILLNESS] < 0).sum()),
    clear_ill=count(clear[NO_ILLNESS]),
    more_poor_65=count(
        (table_3["poor_health_years_added"].xs(65, level="age") > 1e-9).sum()
    ),
    more_ill_65=count(
        (table_3["illness_years_added"].xs(65, level="age") > 1e-9).sum()
    ),
)

# %% [markdown]
# A point to the right of the line means that never smokers have fewer unhealthy years. The evidence
# is *clear* where the interval does not cross the line. There are six comparisons.
#
# - **By self-rated health**, never smokers have fewer unhealthy years in {glue:text}`more_poor`.
#   That is clear in {glue:text}`clear_poor`, and the opposite is clear in
#   {glue:text}`against_poor`.
# - **By longstanding illness**, they have fewer in {glue:text}`more_ill`. That is clear in
#   {glue:text}`clear_ill`, and the opposite is clear in {glue:text}`against_ill`.
# - **From age 65**, which only Table 3 shows, they have fewer in {glue:text}`more_poor_65` by the
#   first measure and in {glue:text}`more_ill_65` by the second.
#
# The paper concludes that not smoking compresses morbidity. Its own Table 3 bears that out for
# self-rated health from age 20. For longstanding illness, and from age 65, the printed signs are
# mixed.
#
# ### Years with respiratory disease
#
# The same sum works for one kind of illness. The paper gives it for diseases of the airways.

# %% tags=["hide-input", "fold-tables"]
if NO_RESPIRATORY in set(survey["health"]):
    lungs = (
        results.loc[NO_RESPIRATORY]
        .xs(20, level="age")
        .drop("all", level="smoking", errors="ignore")
    )
    lungs = (lungs["le"] - lungs["he"]).to_frame("respiratory_years")
    page.save_twin(
        pd.concat({20: lungs}, names=["age"]), "bronnum-hansen-2001-respiratory"
    )
    page.compare(
        lungs,
        "danish-respiratory-years",
        printed=published("bronnum-hansen-2001-respiratory"),
        rows="Smoking",
        columns={"respiratory_years": "Years with respiratory disease"},
        evidence=evidence,
        caption="Expected years with respiratory disease, from age 20 (the paper's text). "
        f"{source}."
        + calibrated
        * " Each group has one share, fitted to its one printed figure, so no check is left.",
    )
    by_sex = lungs["respiratory_years"].unstack()
    respiratory = (
        "Against never smokers, heavy smokers' time with respiratory disease is "
        + " and ".join(
            f"{years_more(row['heavy'] - row['never'])} among {label(sex).lower()}"
            for sex, row in by_sex.loc[SEXES].iterrows()
        )
        + "."
    )
else:
    respiratory = "Your health file has no rows for respiratory disease, so that table is left out."
page.quote(respiratory=respiratory)

# %% [markdown]
# {glue:text}`respiratory` Like all years of illness, these depend on how long people live as well
# as on how many are ill.
#
# ## Three checks
#
# Calibration used the printed percentages, so they can test nothing. But the paper prints three
# other things that the fit never saw.
#
# ### The width of the intervals
#
# The widths of the printed intervals depend on the variance formula and on the number of
# respondents, which the paper gives for each sex. The bundled data assume that the respondents were
# spread over the ages like the population.

# %% tags=["hide-input", "fold-tables"]
widths = both_measures.eval("width = he_high - he_low")
printed_widths = published(TABLES_1_2).eval("width = he_high - he_low")
width_gaps = (
    widths["width"] - printed_widths.set_index(widths.index.names)["width"]
).abs()
overall_gaps = page.compare(
    widths.xs("all", level="smoking").swaplevel("sex", "age"),
    "danish-interval-widths",
    printed=printed_widths.query("smoking == 'all'"),
    rows="Sex",
    columns={"width": Column("Width of the 95% interval (years)", 2)},
    evidence=evidence,
    caption=f"Interval widths, all smoking categories together. {source}. Each printed width is "
    "the difference of two rounded limits, so it may be off by up to 0.1.",
)["width"]
_, sex, age, smoking = width_gaps.idxmax()
page.quote(
    widths=page.verdict(
        f"The widths are within {at_most(overall_gaps.abs().max())} years of print. That "
        "supports our reading of the variance formula. It says little about the shares "
        "themselves, since a width changes only slowly with the share. For single categories we "
        "also had to assume how many respondents each had, and the widths miss by up to "
        f"{number(width_gaps.max())} years ({label(smoking).lower()} among {label(sex).lower()} "
        f"at {age}). Quote the paper's intervals for those, not ours."
    )
)

# %% [markdown]
# {glue:text}`widths`
#
# ### Other relative risks
#
# The relative risks are estimates. The paper repeats its analysis at their upper 95% limits: 1.3
# for ex-smokers, 1.5 for moderate smokers and 2.7 for heavy smokers.


# %% tags=["hide-input"]
def at_risks(risks):
    tables = hale.smoking.life_tables(deaths, cps2, risks, **method)
    return reported(hale.smoking.healthy_years(tables, survey)).loc[NO_ILLNESS]


upper = at_risks(denmark.UPPER_RISKS)
upper["illness_free_change"] = upper["he"] - at_risks(denmark.PAPER_RISKS)["he"]
UPPER = "bronnum-hansen-2001-upper-risks"
page.save_twin(upper, UPPER)
at_limits = upper.xs((20, "heavy"), level=["age", "smoking"])
change = at_limits["illness_free_change"]
page.compare(
    at_limits,
    "danish-upper-risks-life",
    printed=published(UPPER),
    rows="Sex",
    columns={"le": "Life expectancy (years)"},
    evidence=RECONSTRUCTED,
    caption=f"Heavy smokers' life expectancy at 20, at a relative risk of 2.7. {data.place}.",
)
misses = page.compare(
    at_limits,
    "danish-upper-risks-health",
    printed=published(UPPER),
    rows="Sex",
    columns={"illness_free_change": "Change in years without illness"},
    evidence=evidence,
    caption=f"Heavy smokers of 20, when the risk goes from 2.2 to 2.7. {source}."
    + calibrated * " These printed figures were not used in the calibration.",
)["illness_free_change"]
page.quote(
    upper_male=years_more(change["male"]),
    upper_female=years_more(change["female"]),
    upper_verdict=page.verdict(
        f"Both are within {at_most(misses.abs().max())} years of the printed changes, which the "
        "fit never saw. That is some support for how our curves fall with age. But we chose a "
        "curve after two flat shares, before and from 65, had missed this check, so it is not a "
        "blind one."
    ),
)

# %% [markdown]
# At the upper limit, heavy-smoking men have {glue:text}`upper_male` without illness than at the
# paper's estimate of 2.2, and women {glue:text}`upper_female`. {glue:text}`upper_verdict`
#
# ### More illness than the survey found
#
# One person in five did not take part in the survey, and ill people may be likelier to refuse. The
# paper raises the share with longstanding illness "by 5%". It reports that the gap between never
# and heavy smokers then widens by 0.1 years, without saying for which sex.
#
# We add {glue:text}`extra`, and read it both ways: as a proportion of the share who are ill, and as
# percentage points.

# %% tags=["hide-input"]
asked = survey[survey["health"] == NO_ILLNESS]
ill = 1 - asked["healthy"]
readings = {
    "survey": ill,
    "proportion": ill * (1 + extra_illness),
    "points": ill + extra_illness,
}

gaps = {}
for name, share in readings.items():
    sicker = hale.smoking.healthy_years(
        tables, asked.assign(healthy=1 - share.clip(upper=1))
    )
    lost = reported(hale.smoking.years_lost(sicker))
    gaps[name] = lost["healthy_lost"][NO_ILLNESS, :, 20, "heavy"]

gaps = pd.DataFrame(gaps)
widening = gaps[["proportion", "points"]].sub(gaps["survey"], axis=0)
page.table(
    gaps.join(widening.add_suffix("_change")),
    "danish-extra-illness",
    rows="Sex",
    columns={
        "survey": Column("Gap before", 2),
        "proportion": Column("As a proportion: Gap", 2),
        "proportion_change": Column("As a proportion: Change", 2, signed=True),
        "points": Column("As points: Gap", 2),
        "points_change": Column("As points: Change", 2, signed=True),
    },
    evidence=evidence,
    caption="Years without illness that heavy smokers lose from age 20, with "
    f"{100 * extra_illness:g}% more illness. {source}. The paper prints a change of +0.1 "
    "years for 5%.",
)
page.quote(
    extra=f"{100 * extra_illness:g}%",
    **{
        f"by_{name}": f"{number(by_sex['male'], 2, signed=True)} years for men and "
        f"{number(by_sex['female'], 2, signed=True)} for women"
        for name, by_sex in widening.items()
    },
    extra_verdict="Only the first has the paper's sign, so it is probably what the authors "
    "meant. Neither sex gives the printed 0.1, which lies between them."
    if extra_illness == 0.05 and not page.changed
    else "",
)

# %% [markdown]
# On the first reading the gap changes by {glue:text}`by_proportion`. On the second it changes by
# {glue:text}`by_points`. {glue:text}`extra_verdict`
#
# ## The same question, with real respondents
#
# The bundled Danish health shares came from the answer. To watch the method work on shares that did
# not, we turn to the US respondents of NHANES 2017–18. Heavy smokers here smoke 15 or more
# cigarettes a day.
#
# We have no US causes of death, so we cannot use the {term}`Peto-Lopez method`. Instead we solve
# the last chapter's control equation for the never smokers' rate. With the survey's own shares
# $s_c$ of each category, and the observed US rate $m$,
#
# $$
# m_\text{never} = \frac{m}{\sum_c s_c \, \mathit{RR}_c}.
# $$ (never-from-shares)

# %% tags=["hide-input", "fold-tables"]
people = hale.datasets.nhanes().dropna(subset="smoking")
us_rates = pd.concat(
    {sex: hale.datasets.un_death_rates("USA", us_year, sex) for sex in SEXES},
    names=["sex"],
)
us_shares = people.groupby("sex")[["age", "smoking"]].apply(
    lambda rows: band_shares(rows["age"], rows["smoking"], range(20, 90, 10))
)
us_tables = hale.smoking.life_tables_from_shares(
    us_rates.reset_index(), us_shares.reset_index(), risks, excess_from=excess_from
)
with_all = pd.concat([people, people.assign(smoking="all")], ignore_index=True)
us_survey = with_all.groupby(["sex", "smoking"])[["age", "healthy"]].apply(
    lambda rows: band_means(rows["age"], rows["healthy"], [20, 35, 50, 65])
)
us_survey = (
    us_survey.reset_index().rename(columns={"mean": "healthy"}).assign(health=GOOD)
)
us_by_age = hale.smoking.healthy_years(us_tables, us_survey)
us = reported(us_by_age).loc[GOOD]

us_source = f"NHANES 2017–18, unweighted, with US death rates of {us_year}"
older = {age: us_survey[us_survey["age"] >= age] for age in AGES}
sizes = pd.concat(
    {a: s.groupby(["sex", "smoking"])["respondents"].sum() for a, s in older.items()},
    names=["age"],
)
page.table(
    us.join(sizes).reorder_levels(us.index.names),
    "nhanes-health-expectancy",
    rows="Smoking",
    columns={
        "respondents": Column("Respondents", 0),
        "le": "Life expectancy",
        "he": Column("In good health: Years", interval=True),
        "percent": Column("In good health: % of life", interval=True),
    },
    evidence=APPLIED,
    caption=f"Expected years in self-rated good health among US respondents. With 95% intervals. "
    f"{us_source}. Respondents are of that age or older. These are not US estimates.",
)
us_lost = reported(hale.smoking.years_lost(us_by_age)).loc[GOOD]
us_heavy = us_lost.xs((20, "heavy"), level=["age", "smoking"])
page.quote(
    **{f"us_{s}_healthy": years_more(-us_heavy["healthy_lost"][s]) for s in SEXES},
    **{f"us_{s}_unhealthy": years_more(us_heavy["unhealthy_added"][s]) for s in SEXES},
    us_people=len(people),
    us_unknown=len(hale.datasets.nhanes()) - len(people),
    us_smallest=int(us_survey["respondents"].min()),
)

# %% [markdown]
# From age 20, heavy-smoking men have {glue:text}`us_male_healthy` in good health than never
# smokers, and {glue:text}`us_male_unhealthy` in fair or poor health. Women have
# {glue:text}`us_female_healthy` and {glue:text}`us_female_unhealthy`. No health share here was
# fitted to anything. But the limits are serious:
#
# - **No {term}`survey weights`.** NHANES samples some groups more heavily than others, so these
#   {glue:text}`us_people` respondents do not stand for the US. We left out {glue:text}`us_unknown`
#   smokers who gave no amount.
# - **Borrowed risks.** The relative risks are not American, so the years of life lost are largely
#   assumed. Only the health shares are new evidence.
# - **Few heavy smokers.** Even with four wide age bands, the smallest group has
#   {glue:text}`us_smallest` people.
# - **Another question.** *Good* is the third of five answers in NHANES and the second in Denmark,
#   so the two countries' levels cannot be compared.
#
# ## What it means
#
# Healthy years lost have two parts: years not lived, and years lived in worse health. When the
# total exceeds the years of life lost, smokers get a shorter life *and* more poor health. Whether
# it does can turn on the measure of health and on the starting age.
#
# These are comparisons between groups at one time. They do not show that smoking causes the whole
# gap. Smokers differ in income and in much else, and people who fall ill often quit, which moves
# their illness to the ex-smokers. The intervals cover the survey's sampling alone, and none of the
# uncertainty in the relative risks.
#
# {doc}`The next study <disease_model>` asks the same question with a model in place of a survey.
#
# ## Exercises
#
# **1.** Give heavy-smoking men the never smokers' shares in good health, and keep their own life
# table. How much of their loss of healthy years comes from earlier death alone?

# %% tags=["solution"]
as_well = hale.sullivan(table, men["healthy"]["never"])["he"][20]
print(
    f"Earlier death alone costs {he[GOOD, 'male', 20, 'never'] - as_well:.1f} healthy years."
)
print(
    f"Different health while alive costs {as_well - he[GOOD, 'male', 20, 'heavy']:.1f} more."
)

# %% [markdown]
# **2.** Hold the health shares fixed and raise the heavy smokers' relative risk. What happens to
# the unhealthy years that they add? Is that good news?

# %% tags=["solution"]
for rr in (1.5, 2.2, 4, 8):
    trial = hale.smoking.life_tables(deaths, cps2, risks | {"heavy": rr}, **method)
    lost = hale.smoking.years_lost(hale.smoking.healthy_years(trial, survey))
    lost = lost.set_index(["health", "sex", "age", "smoking"])
    print(
        f"RR {rr:>3}: men add {lost['unhealthy_added'][GOOD, 'male', 20, 'heavy']:+.1f} unhealthy "
        "years"
    )
print(
    "A deadlier habit leaves less time to be ill. Never read unhealthy years without life "
    "expectancy."
)

# %% [markdown]
# **3.** Among the US respondents, do ex-smoking women have fewer healthy years at 20 than never
# smokers? Test the difference, and say why it is not the effect of quitting.

# %% tags=["solution"]
women = us.loc["female"].swaplevel()
test = hale.health_difference(women.loc["ex"], women.loc["never"]).loc[20]
print(
    f"{test['difference']:+.1f} years ({test['difference_low']:+.1f} to "
    f"{test['difference_high']:+.1f})."
)
print("The effect of quitting would compare them with those who went on smoking.")
print("Even that would mislead, because illness is one reason why people quit.")
