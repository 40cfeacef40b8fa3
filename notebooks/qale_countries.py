# %% [markdown]
# # Which country lives longest and best?
#
# A health minister wants one number that says how her country compares, counting both the length of
# life and its quality. **Quality-adjusted life expectancy** ({term}`QALE`) is such a number. At the
# death rates of 2000, a British man of 20 could expect {glue:text}`uk_life` more years. They were
# worth about {glue:text}`uk_qale` years in full health.
#
# {cite:t}`heijink2011` computed QALE for 15 countries around 2000, and asked whether it matters
# whose {doc}`value set <value_sets>` is used. You will learn how to get from a survey to QALE with
# an interval, and how far the value set moves a country's figure and its rank.

# %% tags=["parameters"]
# The value set for the regression table and the figures: a country's, or a CSV
# file of your own with the columns term and decrement.
value_set = "GBR"  # DEU | DNK | ESP | GBR | JPN | NLD | USA | file
# The age at which QALE is computed.
age = 20  # 20 | 25 | 30 | 35 | 40 | 45 | 50 | 55 | 60 | 65 | 70 | 75 | 80 | 85
# The countries to pool, such as GBR,JPN,USA. Empty for all. If your survey has
# no country column, name its one country here.
countries = ""  # list
# Bootstrap resamples of the respondents.
replicates = 1000  # 10 to 10000
# Starts the random draws, of the simulated respondents and of the bootstrap.
seed = 2011  # 0 to 4294967295
# A CSV file of your own survey, in place of the simulated respondents.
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
import pandas as pd

import hale
from hale.core.bands import band_labels, regroup, spread
from hale.datasets import eq5d_sets as eq5d
from hale.datasets import qale_study
from hale.datasets.norm_tables import other_norms, uk_norms
from hale.publishing.chapters import heijink_tables, qale_control, qale_figures
from hale.publishing.chapters.qale_words import (
    by_name,
    country,
    rmse,
    set_name,
    stratum,
    whose_answers,
)
from hale.publishing.page import APPLIED, CALIBRATED, Column, Page
from hale.publishing.page.published_tables import published
from hale.publishing.page.words import at_most, label, number, percent, years_more
from hale.quality.ceiling_models import tobit, two_part
from hale.quality.eq5d import value_table
from hale.quality.expectancies import STRATUM, band_years, qale, qale_table
from hale.quality.regression import adjusted_r_squared, regress

page = Page("qale_countries", globals())
sets, chosen, notes = eq5d.with_value_set(value_set, eq5d.PAPER_SETS)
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
page.notes(notes + study.notes)
values = value_table(sets)

PRINTED = heijink_tables.table_3()
PRINTED_UK = PRINTED["qale"].xs("GBR", level="value_set")
paper_tables = qale_study.life_tables(PRINTED_UK.index, qale_study.PAPER_YEAR)
like_paper = study.simulated and len(study.years) == len(PRINTED_UK)
KIND = CALIBRATED if study.simulated else APPLIED
WHO = whose_answers(study)
SET = set_name(chosen)
SOURCE = f"From {WHO}, with UN death rates for {year}."
page.quote(
    among="Among the simulated respondents" if study.simulated else "In your survey"
)
page.quote(who=WHO, replicates=replicates)

# %% [markdown]
# ## Years, weighted by their quality
#
# QALE is {doc}`Sullivan's method <sullivan>` with a mean {term}`EQ-5D` score $\bar u_y$ in place of
# the share in good health. It is the same sum as the Dutch {term}`HALE`, with scores from a survey
# and not from a model:
#
# $$
# \mathit{QALE}_x = \frac{1}{l_x} \sum_{y \ge x} L_y \, \bar u_y.
# $$ (qale)
#
# Mean scores by age are called **{term}`norms`**. {cite:t}`kind1999` published the British ones,
# from a survey in 1993. Here they are for men of 20, with the UN's death rates for 2000
# {cite:p}`un2024`.

# %%
table = paper_tables["GBR", "male"]
norms = uk_norms()["male"].rename({18: 20})
lived = regroup(table["Lx"], norms.index) / table["lx"][20]

for ages, L, u in zip(band_labels(norms.index), lived, norms, strict=True):
    print(f"{ages:>5}: {L:5.2f} years × {u:.2f} = {L * u:5.2f}")
print(f"By hand:   {(lived * norms).sum():.2f}")
print(f"From hale: {hale.sullivan(table, utility=norms)['he'][20]:.2f}")

# %% [markdown]
# The paper's 41,562 respondents are not public, so nobody can simply repeat its analysis. But the
# QALE that we have just worked out owes nothing to the paper, so we can hold it against the printed
# one. We do the same for four more countries, with the norms of {cite:t}`szende2014`. The chapter's
# parameters do not touch this comparison.

# %% tags=["hide-input"]
all_norms = {("GBR", sex): column for sex, column in uk_norms().items()}
for code, column in other_norms().items():
    all_norms |= {(code, sex): column for sex in ("male", "female")}
from_norms = pd.Series(
    {
        key: hale.sullivan(paper_tables[key], utility=u)["he"][20]
        for key, u in all_norms.items()
    }
).rename_axis(STRATUM)
own_values = PRINTED.query("country == value_set")["qale"].droplevel("value_set")
SEXES = {"male": Column("Men", 2), "female": Column("Women", 2)}
gaps = page.compare(
    from_norms.unstack().loc[["GBR", *other_norms()]],
    "qale-from-norms",
    printed=own_values.unstack().reset_index(),
    rows="Country",
    columns=SEXES,
    evidence=APPLIED,
    caption="QALE at 20 from published norms, beside the paper's Table 3. Years, under each "
    "country's own value set, with UN death rates for 2000. The norms are second-hand, and only "
    "the British ones are by sex.",
)
both_sexes = gaps.drop("GBR").mean(axis=1).abs()
gaps = gaps.abs()
page.quote(
    uk_life=table["ex"][20],
    uk_qale=from_norms["GBR", "male"],
    uk_gap=number(gaps.loc["GBR"].max(), 2),
    other_gap=gaps.drop("GBR").max(axis=None),
    dutch_us_gap=at_most(both_sexes[["NLD", "USA"]].max()),
    german_spanish_gap=both_sexes[["DEU", "ESP"]].mean(),
)

# %% [markdown]
# The British figures are within {glue:text}`uk_gap` years of {term}`print`. The norms may well come
# from the same survey that the paper used, so this checks the calculation and not the survey.
#
# The other four miss by up to {glue:text}`other_gap` years. Their norms put men and women together,
# which flatters women, so we tried the mean of the two sexes. That brings the Netherlands and the
# US within {glue:text}`dutch_us_gap` years, but leaves Germany and Spain about
# {glue:text}`german_spanish_gap` too high. The death rates are an unlikely cause: with the same
# rates, the paper's own regression comes close for both countries, as a check below shows. That
# points to the surveys, since these norms need not come from the paper's. We cannot test it without
# the respondents.
#
# ## From respondents to mean scores
#
# A survey of a few hundred people has few in any one age group, so its means are noisy. The paper
# therefore pools all countries, and fits one least-squares regression to every respondent's score
# $u$:
#
# $$
# \begin{aligned}
# u = {} & b_0 + b_1\,\text{age} + b_2\,\text{woman} \\
# & + b_3\,\text{age}^2 + b_4\,\text{age}^3 + b_5\,\text{education} \\
# & + b_6\,\text{woman} \times \text{age} + \text{error}.
# \end{aligned}
# $$ (quality-regression)
#
# *Age* counts five-year groups, *education* runs from 1 to 3, and *woman* is 1 or 0. Each country
# has its own level $b_0$, slope $b_1$ and gap between the sexes $b_2$. All share the other
# coefficients, and so the bend of the age curve. The predictions are then averaged by country, sex
# and five-year age group, and go into equation {eq}`qale`.
#
# ### Simulated respondents
#
# To run these steps we need respondents. Unless you give {doc}`a survey <../book/eq5d_inputs>`, we
# simulate them. Each simulated person has a hidden level of ill health, which rises with age and
# makes all five answers worse. The model has 146 parameters, fitted once to the 180 QALEs of the
# paper's Table 3 and to 15 coefficients of its Table 2: education, and the countries' age slopes.
#
# :::{warning}
# Agreement of simulated respondents with Table 3 proves nothing: cite the paper for its QALEs. We
# also *assume* that every country has the same number of respondents and the same education, with
# the same effect. The real surveys had from 400 to 10,000 people. So intervals and p-values from
# simulated respondents show the method, and are not the paper's. It prints no QALE at ages other
# than 20, so simulated ones there are unchecked.
# :::
#
# ### Intervals
#
# Scores are far from normally distributed: many are exactly 1, and the rest trail away below. So
# the paper takes its intervals from a **{term}`bootstrap`**. Draw as many respondents as the survey
# has, with replacement, and repeat the regression and Sullivan's sum. The standard deviation of the
# results is the {term}`standard error`.
#
# This run has {glue:text}`who` and {glue:text}`replicates` resamples.

# %%
regression = regress(study.survey, values, replicates, seed)
results = qale_table(study.years, regression)

# %% tags=["hide-input", "fold-tables"]
terms = regression.table(chosen)
explained = adjusted_r_squared(study.survey, values[chosen], terms["coefficient"])
terms = terms.rename(heijink_tables.printed_term)
page.save_twin(terms, "heijink-2011-table-2", same_rows=like_paper)
ASSUMED = " They rest on assumed sample sizes." if study.simulated else ""
caption = (
    f"The regression of scores under {SET} (after the paper's Table 2). From {WHO}. Age is the "
    "group's number, with 20–24 as 6, and gender is 1 for women. The baseline is "
    f"{country(study.countries[0])}. The p-values are from the bootstrap.{ASSUMED}"
)
layout = {"rows": "Term", "evidence": KIND, "caption": caption}
held_out = ""
if like_paper and chosen == "GBR":
    table_2 = published("heijink-2011-table-2")
    shown = {"coefficient": Column("Coefficient", 3), "p_value": Column("p", 3)}
    page.save(terms, "qale-regression")
    gaps = page.compare(
        terms.loc[table_2["term"]],
        "qale-regression-beside-print",
        printed=table_2,
        columns=shown,
        **layout,
    )["coefficient"]
    held_out = page.verdict(
        "The paper prints 0.16, which was not in the calibration. Education and the countries' "
        "age slopes were, so their agreement proves nothing. The shared age curve was not, and its "
        f"terms do not match: the constant is off by {number(abs(gaps['Constant']), 2)} and the "
        f"term in age by {number(abs(gaps['Age']), 3)}. The terms of a cubic largely "
        "offset each other, so the curves differ much less than their coefficients."
    )
else:
    shown = {
        "coefficient": Column("Coefficient", 5),
        "se": Column("Standard error", 5),
        "p_value": Column("p", 3),
    }
    page.table(terms, "qale-regression", columns=shown, **layout)
page.quote(explained=number(explained, 2), held_out=held_out)

# %% [markdown]
# The share of the variance in scores that the regression explains, its adjusted $R^2$, is
# {glue:text}`explained`. {glue:text}`held_out`
#
# The figure shows what the regression does: its lines smooth the dots of each age group.

# %% tags=["hide-input"]
observed = study.survey.observed(values[chosen])
ours = results.xs(chosen, level="value_set")
# Below the youngest respondents the cubic is an extrapolation that no QALE uses.
youngest = observed.dropna().reset_index().groupby(["country", "sex"])["age"].min()
predicted = regression.means()
ages = predicted.index.get_level_values("age")
predicted = predicted[ages >= youngest[predicted.index.droplevel("age")].to_numpy()]
page.figure(
    qale_figures.age_profiles(observed, predicted[chosen]),
    "qale-age-profiles",
    evidence=KIND,
    caption=f"Observed and predicted mean scores by age (after the paper's Additional file 2). "
    f"From {WHO}, under {SET}. Each five-year group is drawn at its first age.",
    alt="A panel for each country, with dots for the observed means and lines for the regression. "
    f"The observed means run from {number(observed.min(), 2)} to {number(observed.max(), 2)}.",
)

# %% [markdown]
# ## The countries side by side
#
# From here on QALE comes from the regression. So a British figure need not equal the one that we
# worked out from norms.

# %% tags=["hide-input", "fold-tables"]
in_print = study.simulated and age == 20 and chosen in eq5d.PAPER_SETS
printed = PRINTED["qale"].xs(chosen, level="value_set") if in_print else None
top, bottom = ours["qale"].idxmax(), ours["qale"].idxmin()
span = (
    f"QALE at {age} runs from {number(ours['qale'][bottom])} years for {stratum(bottom)} to "
    f"{number(ours['qale'][top])} for {stratum(top)}."
)
page.figure(
    qale_figures.intervals(
        ours, None if page.changed else printed, f"QALE at {age} (years)"
    ),
    "qale-by-country",
    evidence=KIND,
    caption=f"QALE at {age} under {SET} (after the paper's Figure 2). {SOURCE} Lines are 95% "
    f"intervals.{ASSUMED}",
    alt=f"A dot with an interval for each country and sex. {span}",
)
if in_print:
    page.compare(
        by_name(ours["qale"].unstack()),
        "qale-beside-print",
        printed=printed.unstack().reset_index(),
        rows="Country",
        columns=SEXES,
        evidence=KIND,
        caption=f"QALE at {age} under {SET}, beside the paper's Table 3. Years. {SOURCE}",
    )
page.save(results, "qale-intervals")
page.quote(span=span, margin=number((ours["qale_high"] - ours["qale"]).mean(), 1))

# %% [markdown]
# {glue:text}`among`, {glue:text}`span` An interval reaches {glue:text}`margin` years to each side,
# on average. It covers chance in the survey alone, and takes the death rates, the value set and the
# form of the regression as right.
#
# ## Whose values?
#
# Now we keep the respondents and the life tables, and change only the value set.

# %% tags=["hide-input"]
qale_control.show(
    page,
    study,
    results,
    age=age,
    value_set=chosen,
    printed=PRINTED["qale"] if study.simulated and (age, year) == (20, 2000) else None,
    source=SOURCE,
)

# %% tags=["hide-input", "fold-tables"]
page.save_twin(results, "heijink-2011-table-3", same_rows=like_paper)
wide = results[["qale", "rank"]].unstack("value_set").swaplevel()
page.table(
    by_name(wide.set_axis([f"{what}_{name}" for what, name in wide], axis=1)),
    "qale-by-value-set",
    rows="Country",
    columns={
        f"{what}_{name}": Column(
            f"{name if name != eq5d.OWN else 'Yours'}: {title}", decimals
        )
        for name in values
        for what, title, decimals in [("qale", "QALE", 1), ("rank", "R", 0)]
    },
    evidence=KIND,
    caption=f"QALE at {age} under each value set (after the paper's Table 3). Years, and the "
    "country's rank R among its sex. DEU is the German set, JPN the Japanese, NLD the Dutch, ESP "
    f"the Spanish and GBR the UK's. {SOURCE}",
)
reach = wide["qale"].max(axis=1) - wide["qale"].min(axis=1)
moves = heijink_tables.rank_changes(results["rank"])
page.quote(
    least_reach=reach.min(),
    most_reach=reach.max(),
    most_reached=stratum(reach.idxmax()[::-1]),
    movers=f"{(moves >= 2).sum()} of the {len(moves)}",
)

ranks = ""
if like_paper and age == 20:
    order = ["value_set", "sex", "country"]
    table_3 = results.loc[PRINTED.index].reorder_levels(order)
    places = page.compare(
        by_name(table_3),
        "qale-table-3-beside-print",
        printed=PRINTED.reset_index(),
        rows="Country",
        columns={"qale": Column("QALE (years)", 2), "rank": Column("Rank", 0)},
        evidence=KIND,
        caption=f"The whole of the paper's Table 3, by value set and sex. {SOURCE}",
    )["rank"].abs()
    ranks = page.verdict(
        f"Over all value sets, {(places == 0).sum()} of our {len(places)} ranks equal the printed "
        f"ones, and the furthest is {places.max():.0f} places off."
    )
page.quote(ranks=ranks)

# %% [markdown]
# {glue:text}`among`, the choice of value set moves a QALE by between {glue:text}`least_reach` and
# {glue:text}`most_reach` years, and most for {glue:text}`most_reached`. All sets agree that full
# health is 1, so they can only disagree about people who report problems. Each country has a rank
# for each sex, and {glue:text}`movers` ranks move by two or more places. {glue:text}`ranks`
#
# ## Five checks
#
# How far can you trust the paper's figures, and ours? On a first reading you can go straight on to
# *What it means*. The first, second and last checks always use the paper's settings.
#
# ### The paper's regression against its results
#
# The paper's Table 2 prints the regression's coefficients, and its Table 3 the QALEs. With a life
# table, the one should give the other. Three things are missing, and we have to supply them:
#
# - **The unit of age.** A slope of −0.069 is far too steep for years, so we take age to number the
#   five-year groups. We try each number from 1 to 8 for the ages 20–24.
# - **The cubic coefficient**, which is printed as −0.000. We fit it to Table 3.
# - **Education by country.** We give everyone the pooled mean, 1.81.

# %% tags=["hide-input", "fold-tables"]
paper_years = band_years(paper_tables, range(20, 90, 5), 20)
tried = {
    first: heijink_tables.from_table_2(paper_years, first) for first in range(1, 9)
}
best = min(tried, key=lambda first: rmse(tried[first][0] - PRINTED_UK))
implied, cubic = tried[best]
page.compare(
    by_name(implied.unstack()),
    "qale-from-table-2",
    printed=PRINTED_UK.unstack().reset_index(),
    rows="Country",
    columns=SEXES,
    evidence=CALIBRATED,
    caption="QALE at 20 from the coefficients of the paper's Table 2, beside its Table 3. Years, "
    "under the UK value set, with UN death rates for 2000. Two numbers are fitted to these 30: "
    "the cubic coefficient and the numbering of age.",
)
misses = implied - PRINTED_UK
page.quote(
    first_number=best,
    cubic=number(cubic, 6),
    self_rmse=number(rmse(misses), 2),
    self_rest=number(rmse(misses.drop(["GRC", "USA"])), 2),
    greek_women=years_more(misses["GRC", "female"], "too high", "too low"),
    us_women=years_more(misses["USA", "female"], "too high", "too low"),
)

# %% [markdown]
# The best fit numbers the ages 20–24 as {glue:text}`first_number`, with a cubic coefficient of
# {glue:text}`cubic`. Both are our inference, and the cubic also absorbs the rounding of the other
# coefficients. The typical miss, as a root mean square error ({term}`RMSE`), is
# {glue:text}`self_rmse` years.
#
# **Greece and the United States do not fit.** Greek women come out {glue:text}`greek_women`, and US
# women {glue:text}`us_women`. Without those two countries the RMSE is {glue:text}`self_rest`. We
# tried four causes on every miss above half a year, by asking what each would have to be.

# %% tags=["hide-input", "fold-tables"]
causes = heijink_tables.possible_causes(paper_years, best)
page.table(
    by_name(causes.swaplevel()),
    "qale-table-2-causes",
    rows="Country",
    columns={
        "miss": Column("Miss", 2, signed=True),
        "rounding": Column("Most from rounding", 2),
        "education": Column("Would close it: Mean education", 2),
        "life": Column("Would close it: Life expectancy", 1, signed=True),
        "without_85": Column("Miss without the years from: 85", 2, signed=True),
        "without_80": Column("Miss without the years from: 80", 2, signed=True),
    },
    evidence=CALIBRATED,
    caption="Possible causes of the misses between the coefficients of Table 2 and the QALEs of "
    "Table 3. Years at 20, except education, which runs from 1 to 3. Rounding is that of the "
    "country's own three coefficients. Each cause is tried alone.",
)
page.quote(
    rounding=at_most(causes["rounding"].max()),
    us_education=" and ".join(map(number, sorted(causes["education"]["USA"]))),
    greek_education=causes["education"]["GRC", "female"],
    greek_life=abs(causes["life"]["GRC", "female"]),
    women_cut=number(abs(causes["without_80"]["GRC", "female"]), 2),
    men_cut=number(abs(causes["without_85"]["GRC", "male"]), 2),
)

# %% [markdown]
# Rounding can account for {glue:text}`rounding` years at most. Education could account for the US:
# its two sexes would need means of {glue:text}`us_education`, between secondary school and
# university. A smaller rise would close the Dutch, Japanese and Slovenian gaps.
#
# Greece is harder. Its women would need a mean education of {glue:text}`greek_education`, below the
# bottom of the scale. The paper took Greece's life tables from the WHO, but their life expectancy
# would have to be {glue:text}`greek_life` years below the UN's. Last, a small survey may have
# nobody in its oldest groups, whose years could then have dropped out of the sum. Without the years
# from 80, Greek women miss by only {glue:text}`women_cut`, and without those from 85 the men miss
# by {glue:text}`men_cut`. But we picked those ages to fit. These causes remain guesses, because the
# paper's text and tables give neither education nor numbers by age for any country.
#
# ### How good is the calibration?
#
# The model behind the simulated respondents has so many parameters that it is bound to fit. A
# harder test is to fit it to five value sets, and ask it for the sixth. We did that for each set in
# turn, and put each model's simulated respondents through the same steps.

# %% tags=["hide-input", "fold-tables"]
fit = heijink_tables.calibration_misses(paper_years, values, seed)
page.table(
    fit,
    "qale-calibration",
    rows="Value set",
    columns={
        f"{trial}_{measure}": Column(f"{title}: {name}", 2)
        for trial, title in [
            ("fitted", "In the fit"),
            ("left_out", "Left out of the fit"),
        ]
        for measure, name in [("rmse", "RMSE"), ("largest", "Largest")]
    },
    evidence=CALIBRATED,
    caption="How far simulated respondents miss the paper's Table 3. Years of QALE at 20, over "
    "15 countries and both sexes. Every figure includes the chance of one simulated survey.",
)
page.quote(
    fitted=number(fit["fitted_rmse"]["All six"], 2),
    left_out=number(fit["left_out_rmse"]["All six"], 2),
    hardest=set_name(fit["left_out_rmse"].idxmax()),
    hardest_rmse=number(fit["left_out_rmse"].max(), 2),
)

# %% [markdown]
# The RMSE is {glue:text}`fitted` years in the fit, and {glue:text}`left_out` on a value set left
# out. The hardest to predict is {glue:text}`hardest`, at {glue:text}`hardest_rmse`. Even this test
# is kind: the model's form was chosen with all six in view, Table 2 stays in every fit, and the
# other five sets already tell it how healthy each country is.
#
# ### Does the smoothing matter?
#
# We put each group's observed mean in place of the regression's prediction.

# %% tags=["hide-input"]
models = ours[["qale"]].assign(observed=qale(study.years, observed))
smoothing = (models["observed"] - models["qale"]).abs().dropna()
if len(smoothing):
    smoothed = (
        f"Observed means move QALE by {number(smoothing.mean(), 2)} "
        f"years on average, and by at most {number(smoothing.max(), 2)}. No QALE moves by more "
        f"than {at_most(100 * (smoothing / models['qale'].abs()).max(), 0)}%."
    )
    page.figure(
        qale_figures.against_diagonal(
            models["observed"],
            models["qale"],
            "From observed means",
            "From the regression",
        ),
        "qale-observed-predicted",
        evidence=KIND,
        caption=f"QALE at {age} from observed and from predicted scores (after the paper's "
        f"Additional file 2). Years, with a mark for each country and sex. {SOURCE}",
        alt=f"A scatter plot with a diagonal. {smoothed}",
    )
else:
    smoothed = (
        "Some age groups are empty, so observed means give no QALE to compare with."
    )
page.quote(
    smoothed=smoothed,
    built_in=study.simulated
    * "Our figure does not test that, because simulated health is smooth in age by design.",
)

# %% [markdown]
# {glue:text}`smoothed` The paper found almost no difference. {glue:text}`built_in` A mean from few
# respondents can be far off, and such groups are usually the oldest. They count for little in a
# QALE at 20, but for most of one at a high age.
#
# ### Two other regressions
#
# Least squares does not know that a score cannot exceed 1. Its highest prediction for a group here,
# under any value set, is {glue:text}`highest`, and we use predictions as they come.
#
# The authors tried two models that allow for the ceiling. A **tobit** model supposes that health
# goes on above 1, and that the questionnaire cuts it off. A **two-part** model first predicts who
# is in full health, and then the score of everyone else.

# %% tags=["hide-input", "fold-tables"]
shifts = []
for key, name, model in [("tobit", "tobit", tobit), ("two_part", "two-part", two_part)]:
    try:
        models[key] = qale(study.years, model(study.survey, values[chosen]))
        shift = (models[key] - models["qale"]).abs().max()
        shifts.append(
            f"The {name} model moves no QALE by more than {number(shift, 2)} years."
        )
    except hale.InputError as reason:
        models[key] = float("nan")
        shifts.append(str(reason))
wide = models.unstack("sex")
titles = {"qale": "Least squares", "tobit": "Tobit", "two_part": "Two-part"}
page.table(
    by_name(wide.set_axis([f"{sex}_{key}" for key, sex in wide], axis=1)),
    "qale-by-model",
    rows="Country",
    columns={
        f"{sex}_{key}": f"{label(sex)}: {title}"
        for sex in SEXES
        if sex in wide["qale"]
        for key, title in titles.items()
    },
    evidence=KIND,
    caption=f"QALE at {age} from three regressions with the same terms. Years, under {SET}. "
    f"{SOURCE} The tobit's figure is from the expected score after the cut at 1.",
)
page.quote(
    shifts=" ".join(shifts),
    highest=number(predicted.query("age >= @age").max(axis=None), 3),
)

# %% [markdown]
# {glue:text}`shifts` The paper says that neither changed its conclusions, and prints no figures. It
# does not give the models' details either, so those are ours.
#
# ### The paper's text against its table
#
# Last, we go back to the printed Table 3, with no simulation, and test what the paper says of it. A
# *stratum* is one sex in one country.

# %% tags=["hide-input", "fold-tables"]
claims = heijink_tables.claims(PRINTED)
verdicts = claims["holds"].map({False: "The table differs", True: "The table agrees"})
page.table(
    claims.set_index(verdicts.rename("verdict"), append=True)
    .swaplevel()
    .sort_values("holds", kind="stable"),
    "qale-claims",
    rows="The paper says, in our words",
    columns={"found": "Table 3 gives"},
    evidence=APPLIED,
    caption="The paper's statements about its Table 3, counted from the printed figures. A figure "
    "agrees if it was rounded or had its decimals cut off.",
)
page.quote(hold=f"{claims['holds'].sum()} of the {len(claims)}")

# %% [markdown]
# Of the statements that we could test, {glue:text}`hold` hold. The miss that matters is in the
# abstract. Its "almost 61 years" for Japan is near the figure under the German value set, not the
# UK's. {doc}`The errata <../book/errata>` go through all the misses. None changes the paper's
# conclusion.
#
# ## What it means
#
# QALE weights each year of a life table by a survey's mean score. In the paper's Table 3, the value
# set alone moves it by up to seven years. It leaves the first and last countries in place, and
# shuffles the middle, where the gaps are small. So compare countries under one value set, and then
# try another.
#
# The paper's surveys were run in different years, some by post and some face to face, and left out
# people in institutions. People in different countries may also describe the same health
# differently. No interval here allows for any of that.
#
# {doc}`The next chapter <qale_decomposition>` asks why two countries differ.
#
# ## Exercises
#
# **1.** Health economists {term}`discount <discounting>` future years, often by 3.5% a year. What
# does that do to the British QALE at 20, and to women's lead over men?

# %% tags=["solution"]
for rate in (0, 0.035):
    men, women = (
        hale.sullivan(paper_tables["GBR", sex], utility=u, discount=rate)["he"][20]
        for sex, u in uk_norms()[["male", "female"]].items()
    )
    print(
        f"At {rate:.1%}: men {men:.1f}, women {women:.1f}, a lead of {women - men:.1f}"
    )
print("Women's extra years come late in life, when a discounted year is worth least.")

# %% [markdown]
# **2.** Surveys miss people in care homes. Suppose that the true mean score from age 75 is 0.1
# lower than the norm. How much QALE do British women lose at 20, and at 75?

# %% tags=["solution"]
table = paper_tables["GBR", "female"]
norms = spread(uk_norms()["female"], table.index)
before = hale.sullivan(table, utility=norms)["he"]
after = hale.sullivan(table, utility=norms - 0.1 * (norms.index >= 75))["he"]
for x in (20, 75):
    lost = before[x] - after[x]
    print(f"At {x}: {lost:.1f} years, or {percent(lost / before[x])} of QALE")

# %% [markdown]
# **3.** Two intervals overlap. Does it follow that the two QALEs cannot be told apart? Bootstrap
# the *difference* between the US and Spanish value sets in one stratum, and compare.

# %% tags=["solution"]
key = study.years.index[-1]
groups = regression.groups.get_locs(key)
samples = pd.DataFrame(
    study.years.loc[key].to_numpy() @ regression.quality[1:, groups],
    columns=values.columns,
)
print(f"Standard errors for {stratum(key)}, from {WHO}:")
print(f"US set {samples['USA'].std():.2f}, Spanish set {samples['ESP'].std():.2f}")
print(f"Their difference {(samples['USA'] - samples['ESP']).std():.2f}")
print("Both figures come from the same people, so much of the chance cancels.")
