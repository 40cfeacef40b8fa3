# %% [markdown]
# # What do smoking and obesity cost in healthy years?
#
# Three Dutch men are 20. One will live healthily, one will smoke all his life, and one will be
# obese. In our rebuilding of {cite:t}`vanbaal2006`, the smoker has {glue:text}`male_smoking_hale`
# in full health than the first, and the obese man {glue:text}`male_obese_hale`. The paper prints
# 7.8 and 4.6 years fewer.
#
# Would prevention also shorten the time that people spend ill? You will learn how to read that from
# two expectancies, which diseases take the lost years, and how much a published result can depend
# on details that its paper leaves out. {doc}`The previous chapter <disease_model>` built the model.

# %% tags=["parameters"]
# The Dutch model's details: as we recommend, as in RIVM's program, or as in the paper's equations.
conventions = "program"  # recommended | program | paper
# A folder with RIVM's raw files, or with tables that replace the bundled ones.
inputs = ""  # folder

# %% tags=["hide-input"]
from dataclasses import replace

import pandas as pd

from hale.cohort.causes import OTHER_CAUSES, lost_years, unhealthy_years
from hale.cohort.conventions import CONVENTIONS, PAPER, walk
from hale.cohort.lives import compression, live
from hale.cohort.study import (
    AGES,
    COHORTS,
    at_age,
    at_ages,
    by_measure,
    from_healthy,
    prevented,
)
from hale.datasets.dutch import folders as netherlands
from hale.publishing.chapters import cohort_figures
from hale.publishing.chapters.cohort_words import (
    CONVENTION_NOTES,
    IN_WORDS,
    STEPS,
    disease,
    in_sentence,
    listing,
    out_of_four,
)
from hale.publishing.chapters.van_baal_readings import OWN, SHARED, hale_readings
from hale.publishing.chapters.van_baal_tables import (
    TABLE_3,
    TABLES_1_2,
    printed_measures,
)
from hale.publishing.page import APPLIED, RECONSTRUCTED, Column, Page
from hale.publishing.page.words import at_most, label, number, percent, years_more

data = netherlands.load(inputs)
page = Page("cohort_hale", globals(), incidental=["inputs"] if data.exact else [])
page.notes(data.notes)
population = data.population
setting = f"{data.place}. {CONVENTION_NOTES[conventions]}"
PRINTED, AT_RISK = printed_measures(TABLES_1_2), ["smoking", "obese"]
BEND = "The lines bend in old age, where the inputs' last age band begins."
UNSEEN = "We have not seen the paper's pictures, so we claim no agreement with them."
BOTH = {"le": "LE", "hale": "HALE"}

# %% [markdown]
# ## How long, and how well
#
# The **{term}`healthy-living <healthy living>`** {term}`cohort` never smokes and has a normal
# weight. The **smoking** cohort differs only in smoking, and the **obese** cohort only in weight.
# Nobody changes class.

# %%
lives = live(population, COHORTS, CONVENTIONS[conventions])
by_age = lives.table().loc[0]  # by sex, age and cohort

# %% tags=["hide-input"]
alive = by_age["alive"].xs(("male", 80), level=["sex", "age"])
page.figure(
    cohort_figures.by_age(100 * by_age["alive"], "% of those alive at 20"),
    "dutch-survival",
    evidence=RECONSTRUCTED,
    caption=f"Survival of the three cohorts (the paper's Figures 1 and 2). {setting} "
    f"{BEND} {UNSEEN}",
    alt=f"Three survival curves for each sex. At 80, {percent(alive['healthy'])} of healthy-living "
    f"men are alive, {percent(alive['obese'])} of obese men and {percent(alive['smoking'])} of "
    "smokers.",
)
page.quote(**{f"{cohort}_80": percent(share) for cohort, share in alive.items()})

# %% [markdown]
# Of the men who live healthily, {glue:text}`healthy_80` reach 80. Of the obese,
# {glue:text}`obese_80` do, and of the smokers {glue:text}`smoking_80`. The area under each curve is
# life expectancy ({term}`LE`). The next figure shows what those years are worth: the survivors'
# mean utility, or {term}`valuation <health state valuation>`.

# %% tags=["hide-input"]
health = by_age["health"]
shown = health[health.index.get_level_values("age") <= cohort_figures.OLDEST_SHOWN]
apart = from_healthy(shown.to_frame())["health"].abs().groupby("cohort").max()
page.figure(
    cohort_figures.by_age(health, "Health state valuation"),
    "dutch-valuations",
    evidence=RECONSTRUCTED,
    caption=f"The health of the survivors (the paper's Figures 3 and 4). {setting} Full health is "
    f"1, and the axis does not start at 0. {BEND} {UNSEEN}"
    + ("" if page.changed else " The dip in young men is alcohol dependence."),
    alt=f"Three curves for each sex. For healthy-living men the valuation is "
    f"{health['male', 20, 'healthy']:.2f} at 20 and {health['male', 80, 'healthy']:.2f} at 80.",
)
page.quote(**{f"{cohort}_apart": number(apart[cohort], 2) for cohort in AT_RISK})

# %% [markdown]
# At its widest, the gap in valuation from the healthy living is {glue:text}`smoking_apart` for
# smokers and {glue:text}`obese_apart` for obese people. The paper reports up to 0.12 for smokers.
#
# Health-adjusted life expectancy ({term}`HALE`) joins the two pictures. At each age $y$ it
# multiplies the years lived, from the first, by the valuation, from the second. From an age $x$ we
# count only those who reach it:
#
# $$
# \mathit{HALE}_x = \frac{1}{l_x} \sum_{y \ge x} L_y \, \bar u_y.
# $$ (hale-from-age)
#
# Here it is by hand, for men who smoke, from 65.

# %%
smokers = by_age.xs(("male", "smoking"), level=["sex", "cohort"]).loc[65:]
by_hand = (smokers["health"] * smokers["years"]).sum() / smokers["alive"][65]
print(f"By hand: {by_hand:.2f} years. From hale: {smokers['hale'][65]:.2f}")

# %% [markdown]
# ## Beside the paper
#
# The paper gives both expectancies from three ages.

# %% tags=["hide-input"]
results = at_ages(lives, AGES)
page.save_twin(by_measure(results), TABLES_1_2)
gaps = page.compare(
    results,
    "dutch-expectancies",
    printed=PRINTED.reset_index(),
    rows="Cohort",
    columns=BOTH,
    evidence=RECONSTRUCTED,
    caption=f"LE and HALE of the three cohorts (the paper's Tables 1 and 2). Years. {setting}",
)
worst = gaps.abs().groupby("age").max()
costs = from_healthy(results).drop("healthy", level="cohort")
page.quote(
    **{
        f"{sex}_{cohort}_hale": years_more(years)
        for (sex, cohort), years in costs["hale"].xs(20, level="age").items()
    },
    agreement=page.verdict(
        f"At 20 we are within {at_most(worst['le'][20])} years of print for LE, and "
        f"{at_most(worst['hale'][20])} for HALE. At 40 and 65 the gap reaches "
        f"{number(worst.loc[[40, 65]].max(axis=None))} years, and we return to that below."
    ),
)

# %% [markdown]
# {glue:text}`agreement` What a risk factor costs is the difference between two rows, which the
# paper prints in brackets.

# %% tags=["hide-input", "fold-tables"]
gaps = page.compare(
    costs,
    "dutch-differences",
    printed=printed_measures(TABLES_1_2, "difference_from_healthy").reset_index(),
    rows="Cohort",
    columns=BOTH,
    evidence=RECONSTRUCTED,
    caption=f"Differences from the healthy-living cohort. Years. {setting}",
)

# %% [markdown]
# A woman of 20 who smokes has {glue:text}`female_smoking_hale` in full health than one who lives
# healthily, and an obese woman {glue:text}`female_obese_hale`.
#
# ## From the equations to the program
#
# A paper's equations are a summary of its program. We compare the two as sets of
# **{term}`conventions`**. The set `paper` is the paper's equations with two additions of ours:
# {term}`remission`, and sums that take each year at its middle. The set `program` changes seven
# things:
#
# 1. **Deaths at onset.** Some heart attacks and strokes kill at once. In the equations every new
#    case becomes a patient.
# 2. **Capped mortality.** A disease's {term}`attributed mortality` is at most its
#    {term}`excess mortality`.
# 3. **Disease-free incidence.** The rate per head is divided by $1 - p_j$, because only people
#    without a disease can get it.
# 4. **Yearly steps**, with one-year risks, replace continuous time and Runge-Kutta.
# 5. **A floor on other risks.** No relative risk for other causes of death is below 1.
# 6. **Start-of-year sums.** A year counts in full for all who start it, as the paper's equation 1
#    has it if taken literally. Otherwise we average the year's two ends.
# 7. **GBD 1990 weights.** The model's own diseases get the
#    {term}`disability weights <disability weight>` of the Global Burden of Disease study of 1990.
#    The paper cites Dutch weights.
#
# :::{important}
# **We chose the second set after seeing the printed results.** Six changes come from a public copy
# of RIVM's program, which is later than the paper, and the start-of-year sums from that equation.
# That copy does more that we leave out: it smooths its inputs and lets one disease cause another,
# for example. So agreement with print shows that such a program could give the paper's figures. It
# is no independent test of them, and no proof of what the authors ran.
# :::
#
# The figure makes the seven changes one after another, from the top row down.

# %% tags=["hide-input"]
steps = {name: at_age(live(population, COHORTS, c)) for name, c in walk().items()}
path = pd.concat(steps, names=["step"])[list(BOTH)]
if page.changed:
    origin, unit = steps["paper"], "Change from the first row (years)"
else:
    origin, unit = PRINTED.xs(20, level="age"), "Computed minus printed (years)"
off = path - origin.loc[path.index.droplevel("step"), list(BOTH)].to_numpy()
moves = path.groupby(["sex", "cohort"]).diff().dropna()
step, sex, cohort = moves["hale"].abs().idxmax()
largest = (
    f"The largest single move in HALE comes from the {STEPS[step][2:]}: "
    f"{years_more(moves['hale'][step, sex, cohort])} for {label(cohort).lower()} "
    f"{label(sex).lower()}."
)
page.figure(
    cohort_figures.dots(
        {title: off[m].rename(STEPS, level="step") for m, title in BOTH.items()},
        unit,
        joined=True,
    ),
    "dutch-conventions",
    evidence=RECONSTRUCTED,
    caption=f"From the paper's equations to the program, at age 20. {data.place}. Each row keeps "
    "the changes above it. They interact, so another order would give other steps.",
    alt=f"Six lines, one for each cohort and sex, through eight sets of conventions. {largest}",
)
short = -off.loc["paper"].min()
as_written = at_age(live(population, COHORTS, replace(PAPER, start_of_year=True)))
literal = (origin - as_written)[list(BOTH)].max()
page.quote(
    largest=largest,
    equations=page.verdict(
        f"The first set falls short of print by up to {number(short['le'])} years of LE and "
        f"{number(short['hale'])} of HALE. Part of that is our own doing: with start-of-year sums "
        f"and no other change, it is {number(literal['le'])} and {number(literal['hale'])}."
    ),
)

# %% [markdown]
# {glue:text}`equations` {glue:text}`largest`
#
# Closer to print does not mean closer to the truth. Start-of-year sums credit everyone who dies
# with the rest of that year, which adds about half a year to every LE. The addition all but cancels
# between cohorts.
#
# ## The rows for 40 and 65
#
# At the paper's settings, our LE at 40 and 65 falls short of print in every row. Programs often
# count ages from 1 where tables count from 0. So we also read our results a year early, at 39 and
# 64.

# %% tags=["hide-input", "fold-tables"]
later = AGES[1:]
early = at_ages(lives, [age - 1 for age in later])
readings = {
    "At that age": at_ages(lives, later),
    "A year early": early.rename(lambda age: age + 1, level="age"),
    "Printed": PRINTED,
}
index = readings["At that age"].index
keys = {
    f"{m}_{name.lower().replace(' ', '_')}": (m, name)
    for m in BOTH
    for name in readings
}
page.table(
    pd.DataFrame(
        {key: readings[name][m].loc[index] for key, (m, name) in keys.items()}
    ),
    "dutch-age-readings",
    rows="Cohort",
    columns={key: f"{BOTH[m]}: {name}" for key, (m, name) in keys.items()},
    evidence=RECONSTRUCTED,
    caption=f"Two readings of the ages 40 and 65. Years. {setting} The printed figures are for the "
    "paper's own settings.",
)
stated, guessed = (
    (readings[name] - PRINTED).loc[index, list(BOTH)].abs().groupby("age").max()
    for name in ("At that age", "A year early")
)
page.quote(
    ages=page.verdict(
        f"That guess cuts the largest gap in LE from {number(stated['le'].max())} years to "
        f"{number(guessed['le'].max())}. It does not explain HALE. At 40 it widens that gap, from "
        f"{number(stated['hale'][40])} years to {number(guessed['hale'][40])}. At 65 the gap is "
        f"{number(stated['hale'][65])} years without it and {number(guessed['hale'][65])} with it."
    )
)

# %% [markdown]
# {glue:text}`ages`
#
# ### HALE at 65: one denominator for all?
#
# Equation {eq}`hale-from-age` divides a cohort's healthy years by its own survivors, $l_x$. Suppose
# that a program divided every cohort's by one and the same number. Few people die before 40, so it
# would hardly show there. At 65 it would flatter the cohorts that survive well, and short-change
# the smokers. We try the general population's survival from 20 to 65, averaged over the sexes.

# %% tags=["hide-input"]
tried, at_65 = hale_readings(lives, 65), results.xs(65, level="age")
tried["Printed"] = PRINTED["hale"].xs(65, level="age")
headings = {"own": OWN, "shared": SHARED, "printed": "Printed"}
page.table(
    pd.DataFrame({key: tried[heading] for key, heading in headings.items()}),
    "dutch-hale-at-65",
    rows="Cohort",
    columns={
        "own": "Divided by the survivors of: The cohort",
        "shared": "Divided by the survivors of: The population",
        "printed": "Printed",
    },
    evidence=RECONSTRUCTED,
    caption=f"HALE at 65 under two denominators. Years. {setting} The printed figures are for the "
    "paper's own settings.",
)
missed = tried.drop(columns="Printed").sub(tried["Printed"], axis=0).abs().max()
page.save(missed.rename_axis("reading").to_frame("largest_gap"), "dutch-hale-readings")
own, early_gap, everyone, shared, obese_gap = missed
page.quote(
    denominator=page.verdict(
        f"The shared denominator cuts the largest gap from {number(own, 2)} years to "
        f"{number(shared, 2)}, with no number fitted. It was one of seventeen readings that we "
        "tried, so a close fit is less surprising than it looks. Dividing by everyone who started "
        f"misses by {number(everyone)} years. But the obese cohorts' mean survival fits about as "
        f"well, within {at_most(obese_gap)}, so we cannot say which denominator it was. The "
        "printed row is probably a slip. A smoking man of 65 then loses "
        f"{number(-from_healthy(at_65)['hale']['male', 'smoking'])} healthy years, and not the "
        "printed 7.1."
    )
)

# %% [markdown]
# {glue:text}`denominator` Our own tables keep the stated ages, and each cohort's own survivors.
#
# ## Does prevention compress morbidity?
#
# LE minus HALE is the **{term}`unhealthy life expectancy <unhealthy years>`**: the full years of
# health that illness takes away. Ten years at a valuation of 0.8 count as two. Prevention moves a
# person from a risk cohort to the healthy-living one, and the paper asks two questions of that
# move:
#
# - Does LE − HALE fall? That is **{term}`absolute compression`**, and a rise is absolute expansion.
# - Does its share of life, (LE − HALE)/LE, fall? That is **{term}`relative compression`**.

# %%
at_20 = at_age(lives)
prevention = prevented(at_20)
for (sex, cohort), row in prevention.iterrows():
    years, share = row["unhealthy"], row["unhealthy_share"]
    print(f"If {label(cohort).lower()} {label(sex).lower()} lived healthily:")
    print(f"  absolute {compression(years)} ({years:+.2f} years)")
    print(f"  relative {compression(share)} ({share:+.3f})")

# %% tags=["hide-input"]
page.save_twin(by_measure(at_20), TABLE_3)
gaps = page.compare(
    at_20,
    "dutch-unhealthy-years",
    printed=printed_measures(TABLE_3).reset_index(),
    rows="Cohort",
    columns={
        "unhealthy": "LE − HALE (years)",
        "unhealthy_share": Column("(LE − HALE)/LE", 2),
    },
    evidence=RECONSTRUCTED,
    caption=f"Unhealthy life expectancy at 20 (the paper's Table 3). {setting}",
)
theirs = -from_healthy(printed_measures(TABLE_3))["unhealthy"][prevention.index]
same = (theirs.map(compression) == prevention["unhealthy"].map(compression)).sum()
on_the_way = -pd.DataFrame(
    {name: from_healthy(step)["unhealthy"] for name, step in steps.items()}
).drop("healthy", level="cohort")
page.quote(
    table_3=page.verdict(
        f"Our unhealthy years are within {at_most(gaps['unhealthy'].abs().max())} of print, "
        f"and change in the same direction in {out_of_four(same)} comparisons."
    ),
    most_unhealthy=at_most(prevention["unhealthy"].abs().max(), 1),
    least_hale=prevention["hale"].min(),
    most_hale=prevention["hale"].max(),
    relative=out_of_four((prevention["unhealthy_share"] < 0).sum()),
    turns=out_of_four((on_the_way.map(compression).nunique(axis=1) > 1).sum()),
    lowest=number(on_the_way.min(axis=None), signed=True),
    highest=number(on_the_way.max(axis=None), signed=True),
)
ours = prevented(at_age(live(population, COHORTS, CONVENTIONS["recommended"])))
page.quote(
    **{f"our_{s}_{c}": years_more(y) for (s, c), y in ours["unhealthy"].items()},
    **{f"our_{c}_gain": ours["hale"]["male", c] for c in AT_RISK},
)

# %% [markdown]
# {glue:text}`table_3` Prevention changes HALE by {glue:text}`least_hale` to {glue:text}`most_hale`
# years, and the unhealthy years by at most {glue:text}`most_unhealthy`. Two effects work against
# each other. Prevention removes disease at each age, but the years that it adds come in old age,
# when health is poorest.
#
# There is relative compression in {glue:text}`relative` comparisons. The absolute change depends on
# the conventions. On the way from the first set to the program it ranges from {glue:text}`lowest`
# to {glue:text}`highest` years, and its direction flips in {glue:text}`turns` comparisons.
#
# Neither set is what we would choose for a new study. Under
# {doc}`the recommended conventions <../book/api/cohort>`, a man gains {glue:text}`our_smoking_gain`
# healthy years by not smoking and {glue:text}`our_obese_gain` by not being obese. Not smoking gives
# men {glue:text}`our_male_smoking` in ill health, and women {glue:text}`our_female_smoking`. Not
# being obese gives men {glue:text}`our_male_obese`, and women {glue:text}`our_female_obese`. That
# set uses the Dutch disability weights, and exercise 3 shows what they do.
#
# ## Which diseases take the years?
#
# The paper stops at the totals, but the model knows more. A cohort can lose healthy years by living
# with a disease, or by dying of it.
#
# The healthy time at each age is a product: each disease has one factor for surviving it and one
# for its disability. Logarithms turn a product into a sum. So we share out the gap between two
# cohorts by the logarithms of those factors, and the parts add up exactly.

# %%
lost = lost_years(lives)

# %% tags=["hide-input"]
men = {
    cohort: lost.xs(("male", cohort), level=["sex", "cohort"]).sum(axis=1)
    for cohort in AT_RISK
}
leaders = {
    cohort: listing(
        f"{in_sentence(name)} ({number(years)} years)"
        for name, years in totals.drop(OTHER_CAUSES).nlargest(2).items()
    )
    for cohort, totals in men.items()
}
page.figure(
    cohort_figures.losses(lost, AT_RISK),
    "dutch-lost-years",
    evidence=APPLIED,
    caption=f"Where the HALE at 20 goes, against the healthy-living cohort. {setting} A bar is a "
    "share of the gap. It is not what curing that disease would gain.",
    alt=f"Four bar charts. Among men the leading diseases are {leaders['smoking']} for smokers, "
    f"and {leaders['obese']} for the obese.",
)
page.save(lost.drop("healthy", level="cohort"), "dutch-lost-years")
other_set = "program" if conventions == "recommended" else "recommended"
page.quote(other_set=IN_WORDS[other_set])
otherwise = lost_years(live(population, COHORTS, CONVENTIONS[other_set])).sum(axis=1)
for cohort, totals in men.items():
    parts = otherwise.xs(("male", cohort), level=["sex", "cohort"])
    first = totals.drop(OTHER_CAUSES).idxmax()
    page.quote(
        **{f"{cohort}_first": in_sentence(first), f"{cohort}_otherwise": parts[first]}
    )
page.quote(
    **{f"{cohort}_leaders": text for cohort, text in leaders.items()},
    **{f"{cohort}_other": totals[OTHER_CAUSES] for cohort, totals in men.items()},
)

# %% [markdown]
# Among men, the costliest diseases are {glue:text}`smoking_leaders` for smokers, and
# {glue:text}`obese_leaders` for the obese. Other causes of death take {glue:text}`smoking_other`
# and {glue:text}`obese_other` years. That part is a remainder: the all-cause relative risks demand
# it, and the model's diseases do not explain it.
#
# Do not quote one disease's part as a fact, because it rests on the conventions. Under
# {glue:text}`other_set`, {glue:text}`smoking_first` takes {glue:text}`smoking_otherwise` years from
# the smokers, and {glue:text}`obese_first` takes {glue:text}`obese_otherwise` from the obese.
#
# We can share out each cohort's own unhealthy years in the same way.

# %% tags=["hide-input", "fold-tables"]
unhealthy = unhealthy_years(lives).unstack(["sex", "cohort"], sort=False)
related = unhealthy.index.isin(population.related.names)
groups = {}
for title, rows in {
    "Related": unhealthy[related],
    "Unrelated": unhealthy[~related],
}.items():
    top = rows.max(axis=1).nlargest(7).index
    groups[f"{title} diseases"] = pd.concat(
        [
            rows.loc[top].rename(disease),
            rows.drop(top).sum().to_frame(f"Other {title.lower()} diseases").T,
            rows.sum().to_frame(f"All {title.lower()} diseases").T,
        ]
    )
table = pd.concat(groups, names=["kind", "disease"])
columns = {f"{s}_{c}": Column(f"{label(s)}: {label(c)}", 2) for s, c in table.columns}
page.table(
    table.set_axis(list(columns), axis=1),
    "dutch-unhealthy-by-disease",
    rows="Disease",
    columns=columns,
    evidence=APPLIED,
    caption=f"LE − HALE at 20, by disease. Years. {setting} RIVM's inputs hold three overlapping "
    "estimates of depression. "
    f"These conventions count {'one' if lives.conventions.no_repeats else 'all three'}.",
)
own = unhealthy["male", "healthy"]
page.quote(unrelated_share=percent(own[~related].sum() / own.sum()))

# %% [markdown]
# For a man who lives healthily, {glue:text}`unrelated_share` of the unhealthy years come from
# diseases that the model links to none of its risk factors. Prevention leaves their prevalence as
# it is, and a longer life brings more of them.
#
# ## What it means
#
# Prevention can add many healthy years without taking away unhealthy ones, so "more health" and
# "less illness" are different claims. The paper found that HALE rises by about as much as LE, and
# concluded that no substantial compression is to be expected.
#
# {doc}`The Danish study <danish_health_expectancy>` concluded otherwise. It measured something
# else: what people say of their own health. Here health is built from diagnosed diseases, and a
# smoker with none of them is as healthy as anyone. {doc}`The last chapter <compression>` takes that
# disagreement apart. First, {doc}`the next <cohort_scenarios>` tests how firm the Dutch result is.
#
# ## Exercises
#
# **1.** A programme lengthens life from 60 to 66 years, and HALE from 51 to 56.5. Does it compress
# morbidity?

# %% tags=["solution"]
before, after = 60 - 51, 66 - 56.5
print(f"Absolute: {before} to {after} years, so {compression(after - before)}.")
print(
    f"Relative: {before / 60:.3f} to {after / 66:.3f}, so {compression(after / 66 - before / 60)}."
)

# %% [markdown]
# **2.** Suppose that smokers kept their own survival, but were as healthy at each age as the
# healthy living. How much of the men's gap in HALE would close?

# %% tags=["solution"]
men = by_age.loc["male"].unstack("cohort")
closed = men["years", "smoking"] @ (men["health", "healthy"] - men["health", "smoking"])
gap = men["hale", "healthy"][20] - men["hale", "smoking"][20]
print(f"{closed:.1f} of {gap:.1f} years. The rest is the difference in survival.")

# %% [markdown]
# **3.** Change only the disability weights, from one set to the other. Which moves more, the cost
# of smoking or the cost of obesity?

# %% tags=["solution"]
for name, gbd in [("Dutch", False), ("GBD 1990", True)]:
    chosen = replace(CONVENTIONS[conventions], gbd_weights=gbd)
    cost = -from_healthy(at_age(live(population, COHORTS, chosen)))["hale"]["male"]
    print(
        f"{name}: men lose {cost['smoking']:.1f} to smoking, {cost['obese']:.1f} to obesity"
    )
print(
    "In RIVM's files, diabetes weighs about 0.20 in the Dutch set and 0.03 in the other."
)
