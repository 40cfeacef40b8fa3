# %% [markdown]
# # Do never smokers spend less time ill?
#
# A doctor tells a man of 20 that he will live longer if he never smokes. "But won't I just be ill
# for longer?" he asks. She has read two papers. In {cite:t}`bronnum2001`, a Danish man who never
# smokes has {glue:text}`danish_male` fewer {term}`unhealthy years` than a heavy smoker. In
# {cite:t}`vanbaal2006`, a Dutch man has only {glue:text}`dutch_male` fewer than a smoker. Which
# should she believe?
#
# You will learn how to take such a disagreement apart: by checking what each study compared, by
# swapping their ingredients, and by finding where compression turns into expansion. You need
# {doc}`the Danish chapter <danish_health_expectancy>` and {doc}`the Dutch one <cohort_hale>`.

# %% tags=["parameters"]
# The Danish smokers in the swaps: 15 g of tobacco a day or more, or 1-14 g.
smokers = "heavy"  # heavy | moderate
# The Danish measure of health in the swaps.
health = "self_rated_good"  # self_rated_good | no_longstanding_illness
# The Dutch model's details: as we recommend, as in RIVM's program, or as in the paper's equations.
conventions = "recommended"  # recommended | program | paper

# %% tags=["hide-input"]
from dataclasses import replace
from itertools import combinations

import pandas as pd

from hale.cohort.conventions import CONVENTIONS
from hale.cohort.lives import Valuation, compression, live
from hale.cohort.study import COHORTS, at_age, from_healthy
from hale.cohort.yes_or_no import free_of_disease
from hale.core.life_table import SEXES
from hale.datasets import cps2, danish_deaths
from hale.datasets import danish as denmark
from hale.datasets.danish import GOOD, NO_ILLNESS, PAPER_RISKS
from hale.datasets.dutch import folders as netherlands
from hale.publishing.chapters import compression_figures
from hale.publishing.chapters.cohort_words import CONVENTION_NOTES, IN_WORDS
from hale.publishing.chapters.compression_contrast import (
    Contrast,
    from_cohorts,
    from_survey,
    frontier,
    stepped,
    two_forces,
)
from hale.publishing.chapters.compression_swaps import on_rates_of, steps, swaps
from hale.publishing.chapters.compression_tables import (
    DUTCH,
    measure_name,
    printed_contrasts,
    printed_swaps,
    study_name,
)
from hale.publishing.chapters.danish_controls import rates_of
from hale.publishing.page import APPLIED, CALIBRATED, Column, Page
from hale.publishing.page.words import at_most, label, number, percent
from hale.quality.counterfactuals import FACTORS
from hale.smoking import life_tables

page = Page("compression", globals())
danes, dutch_data = denmark.load(), netherlands.load()
dutch_setting = f"{dutch_data.place}. {CONVENTION_NOTES[conventions]}"
setting = f"{danes.place}, calibrated health shares. {dutch_setting}"
compared = f"{smokers} smokers and {measure_name(health)}"
TITLES = {"mortality": "Mortality", "health": "Health gap", "values": "Background"}


def by_study(frame):
    """Rows by sex, health and smokers, under the reader's names."""
    keys = [(sex, study_name(*rest)) for sex, *rest in frame.index]
    return frame.set_axis(pd.MultiIndex.from_tuples(keys, names=["sex", "study"]))


def both(years, signed=True):
    men, women = (number(years[sex], signed=signed) for sex in SEXES)
    return f"{men} years for men and {women} for women"


def span(values, signed=True):
    return " to ".join(number(v, signed=signed) for v in (min(values), max(values)))


def by_mixture(outcomes):
    """Each sex's eight savings, named after the ingredients that are Danish."""
    names = {frozenset(): "None: the Dutch study"}
    for chosen in [*combinations(FACTORS, 1), *combinations(FACTORS, 2)]:
        names[frozenset(chosen)] = " + ".join(map(TITLES.get, chosen)).capitalize()
    names[frozenset(FACTORS)] = "All: the Danish study"
    savings = {s: [float(outcomes[s][key]) for key in names] for s in SEXES}
    return pd.DataFrame(savings, pd.Index(names.values(), name="swapped"))


def dutch_unhealthy(lives):
    """The healthy living's unhealthy years at 20, and how many more the smokers have."""
    results = at_age(lives)
    never = results["unhealthy"].xs("healthy", level="cohort")
    saved = from_healthy(results)["unhealthy"].xs("smoking", level="cohort")
    return pd.DataFrame({"never": never, "saved": saved})


# %% [markdown]
# ## What the papers print
#
# - **The Danish study** keeps heavy smokers (15 g of tobacco a day or more) apart from moderate
#   ones. A year is healthy or not, by what people answered in a survey. Smokers can be less healthy
#   for any reason.
# - **The Dutch study** takes all current smokers together, at a normal weight. A year is partly
#   healthy, by the weights of diseases in a model. Smokers can be less healthy only through the
#   diseases linked to smoking.
#
# We call the smokers' unhealthy years minus the never smokers' the years **saved** by not smoking.
# That is the sign of the Danish paper's Table 3, and the opposite of the Dutch chapters' "change".
# A saving above zero is **absolute compression**, and one below zero is expansion.
#
# Unhealthy years are {term}`life expectancy` (LE) times the unhealthy share of life, $\theta$. If
# smokers have the larger share, not smoking brings **relative compression**. Absolute compression
# asks more, because smokers' lives are shorter:
#
# $$
# \frac{\theta_\text{smokers}}{\theta_\text{never}} >
# \frac{\mathit{LE}_\text{never}}{\mathit{LE}_\text{smokers}}.
# $$ (compression-condition)
#
# The left side is the ratio *found*, and the right side the ratio *needed*. Both can be read from
# print, with no model of ours.

# %% tags=["hide-input"]
printed = printed_contrasts()
page.table(
    by_study(printed),
    "compression-printed",
    rows="Smokers and measure",
    columns={
        "life_lost": "Years of life lost",
        "needed": Column("Ratio of shares: Needed", 2),
        "share_ratio": Column("Ratio of shares: Found", 2),
        "saved": Column("Years saved: Printed", signed=True),
        "margin": "Years saved: ±",
    },
    evidence=APPLIED,
    caption="Smokers against never smokers at 20, from the two papers' printed tables alone. The "
    "95% margins are ours, from the Danish paper's intervals, and cover the survey's sampling "
    "only. The Dutch paper has none.",
)


def row(key, column="saved", table=printed):
    return table[column].xs(key, level=["health", "smokers"])


def mixed(measure, column="saved"):
    """Moderate and heavy smokers together, in their numbers in the population."""
    result = {}
    for sex in SEXES:
        shares = danes.populations[sex].shares[["heavy", "moderate"]].iloc[0]
        result[sex] = sum(row((measure, c), column)[sex] * s for c, s in shares.items())
        result[sex] /= shares.sum()
    return result


headlines = [DUTCH, (GOOD, "heavy")]
page.quote(
    danish_male=row((GOOD, "heavy"))["male"],
    dutch_male=row(DUTCH)["male"],
    life_lost=span(pd.concat(row(k, "life_lost") for k in headlines), signed=False),
    ill_male=row((NO_ILLNESS, "heavy"))["male"],
    ill_margin=row((NO_ILLNESS, "heavy"), "margin")["male"],
    ill_female=row((NO_ILLNESS, "heavy"))["female"],
    mixed_good=both(mixed(GOOD)),
    mixed_ill=both(mixed(NO_ILLNESS)),
    mixed_lost=both(mixed(GOOD, "life_lost"), signed=False),
    at_65=both(row((GOOD, "heavy"), table=printed_contrasts(65))),
)

# %% [markdown]
# **The headlines agree on much.** They are the first two rows for each sex. In all four, smokers
# lose {glue:text}`life_lost` years of life, and the ratio found is above 1: both papers find
# relative compression. They part on the absolute kind, which is what "compression" means from here
# on.
#
# **The Danish paper has more than one answer.** By longstanding illness, heavy-smoking men would
# save only {glue:text}`ill_male` years, give or take {glue:text}`ill_margin`, though women would
# save {glue:text}`ill_female`. For moderate smokers that measure points to expansion. From age 65,
# even the headline saving is only {glue:text}`at_65`.
#
# **The smokers are not the same.** Mix heavy and moderate smokers
# {doc}`in their numbers of 1993 </book/data>`, to be more like the Dutch group. The saving by
# {term}`self-rated health` is then {glue:text}`mixed_good`. By longstanding illness it is
# {glue:text}`mixed_ill`, which is small beside the table's margins. But the mix loses less life
# than Dutch smokers do, {glue:text}`mixed_lost`, so no Danish group is a true match.
#
# ## Two forces
#
# To go further we need ill health at each age $y$, which we call $b_y$. For the Danes it is the
# share who are not healthy, $1 - p_y$. For the Dutch it is 1 minus the health state valuation,
# $1 - \bar u_y$, from our model under {glue:text}`conventions`.
# "The Danish study" now means {glue:text}`compared`, unless we say otherwise.
#
# :::{important}
# The Danish paper prints no shares by age. Ours are **calibrated** to its printed percentages, as
# smooth curves in age. They restate the paper, and cannot confirm it.
# :::

# %% tags=["hide-input"]
lives = live(dutch_data.population, COHORTS, CONVENTIONS[conventions])
rates = rates_of(life_tables(danish_deaths(), cps2(), PAPER_RISKS))
survey = danes.survey().groupby(["sex", "health"])


def danish_study(sex, health, smokers):
    return from_survey(rates[sex], survey.get_group((sex, health)), smokers)


dutch = {sex: from_cohorts(lives, sex) for sex in SEXES}
danish = {sex: danish_study(sex, health, smokers) for sex in SEXES}
pair = {"Dutch": dutch, "Danish": danish}
panels = {f"{n} {label(s).lower()}": c[s] for s in SEXES for n, c in pair.items()}
young = {
    name: f"{percent(c['male'].smokers.ill.loc[:64].mean())} for smokers and "
    f"{percent(c['male'].never.ill.loc[:64].mean())} for never smokers"
    for name, c in pair.items()
}
page.figure(
    compression_figures.ill_health(panels),
    "compression-ill-health",
    evidence=CALIBRATED,
    caption=f"Ill health by age. The Danish panels are for {compared}. {setting}",
    alt=f"Four panels. Among men under 65, ill health averages {young['Dutch']} in the Dutch "
    f"study, and {young['Danish']} in the Danish one.",
)
page.quote(
    conventions=IN_WORDS[conventions],
    compared=compared,
    dutch_ill=young["Dutch"],
    danish_ill=young["Danish"],
)

# %% [markdown]
# The grey area is the **health gap**. Among Dutch men under 65, ill health averages
# {glue:text}`dutch_ill`: the model starts both groups alike, and the diseases of smoking come late.
# Among Danish men it is {glue:text}`danish_ill`.
#
# Not smoking pulls in two directions. It saves unhealthy years wherever smokers are less healthy.
# It also adds years of life, some of them unhealthy. Let $L_y$ be the years lived at age $y$ per
# person of 20, and let a bar over $L$ or $b$ mark the mean of the two groups:
#
# $$
# \begin{aligned}
# & \text{saved} = \\
# & \sum_y \bar L_y \,(b_{\text{smokers},y} - b_{\text{never},y}) \\
# & - \sum_y \bar b_y \,(L_{\text{never},y} - L_{\text{smokers},y}).
# \end{aligned}
# $$ (two-forces)
#
# Here are the two sums for Dutch men. In the code, `dutch` and `danish` hold each sex's two groups.

# %%
never, smoking = dutch["male"].never, dutch["male"].smokers
better_health = (smoking.years + never.years) / 2 @ (smoking.ill - never.ill)
longer_life = (smoking.ill + never.ill) / 2 @ (never.years - smoking.years)
print(f"The health gap saves {better_health:.1f}; a longer life adds {longer_life:.1f}")
print(f"By hand: {better_health - longer_life:.2f} years saved")
print(f"From hale: {two_forces(dutch['male'])['saved']:.2f}")

# %% tags=["hide-input", "fold-tables"]
studies = {}
for sex in SEXES:
    studies[sex, *DUTCH] = dutch[sex]
    for measure in (GOOD, NO_ILLNESS):
        for amount in ("heavy", "moderate"):
            studies[sex, measure, amount] = danish_study(sex, measure, amount)
shown = [(sex, *key) for sex in SEXES for key in (DUTCH, (health, smokers))]
forces = pd.DataFrame({key: two_forces(studies[key]) for key in shown}).T
forces = forces.rename_axis(printed.index.names).join(
    printed["saved"].rename("printed")
)
own_sums = dutch_unhealthy(lives)["saved"]
moved = max(abs(dutch[sex].saved - own_sums[sex]) for sex in SEXES)
page.table(
    by_study(forces),
    "compression-forces",
    rows="Smokers and measure",
    columns={
        "health_young": Column("Health gap: At 20–64", signed=True),
        "health_old": Column("Health gap: From 65", signed=True),
        "mortality": Column("Longer life", signed=True),
        "saved": Column("Years saved: Sum", signed=True),
        "printed": Column("Years saved: Printed", signed=True),
    },
    evidence=CALIBRATED,
    caption="The two forces, in unhealthy years saved from age 20. The Danish sums are near print "
    "because of the calibration. Both studies go through one life table, which moves the Dutch "
    f"savings by at most {at_most(moved)} years. {setting}",
)
page.quote(
    dutch_young=both(row(DUTCH, "health_young", forces)),
    danish_young=both(row((health, smokers), "health_young", forces)),
)

# %% [markdown]
# For Dutch men the two forces all but cancel. Before 65, the health gap is worth
# {glue:text}`dutch_young` in the Dutch study. In the Danish one it is worth
# {glue:text}`danish_young`.
#
# ## Swap one ingredient at a time
#
# Start from the Dutch study, and replace its ingredients with Danish ones:
#
# - **Mortality:** both groups' death rates, and so the gap between them.
# - **Health gap:** the smokers' ill health as a multiple of the never smokers', at each age.
# - **Background:** the never smokers' own ill health. Here a weighted loss becomes a yes-or-no
#   share, with its own level and its own rise with age.

# %%
mixtures = {sex: swaps(dutch[sex], danish[sex]) for sex in SEXES}

# %% tags=["hide-input"]
savings = by_mixture(mixtures)
page.save(savings, "compression-mixtures")
alone = {f: both(savings.loc[title]) for f, title in TITLES.items()}
page.figure(
    compression_figures.mixtures(savings),
    "compression-mixtures",
    evidence=CALIBRATED,
    caption="Unhealthy years saved from age 20, by which ingredients are Danish. The Danish ones "
    f"are for {compared}. {setting}",
    alt=f"Eight bars for each sex. The saving is {both(savings.iloc[0])} in the Dutch study, "
    f"{alone['health']} with the Danish health gap, and {both(savings.iloc[-1])} with all three.",
)
page.quote(start=both(savings.iloc[0]), **{f"{f}_alone": t for f, t in alone.items()})

# %% [markdown]
# We start from a saving of {glue:text}`start`. The Danish health gap alone makes it
# {glue:text}`health_alone`. Danish mortality alone makes it {glue:text}`mortality_alone`, and the
# Danish background {glue:text}`values_alone`.
#
# ### Does that rest on our choices?
#
# **The order.** A swap's effect depends on what was swapped before it. So, as in
# {doc}`the comparison of countries <qale_decomposition>`, we take the Shapley split: each step's
# mean over all six orders. For men the largest is {glue:text}`male_lead`. For women it is
# {glue:text}`female_lead`.
#
# **The form of a swap.** We also carry the health gap across as a ratio of {term}`odds` or a
# difference, flatten each Danish curve into two shares, and swap the relative risk of death
# without the never smokers' rates.
# The health gap leads in {glue:text}`gap_leads` of {glue:text}`checks` rows.
# Its step runs from {glue:text}`health_range` years, and the other two from
# {glue:text}`others_range`.
#
# **The calibration.** Equation {eq}`compression-condition` allows a cruder swap, of printed figures
# alone. With the Danish ratio of shares, the Dutch would save {glue:text}`crude_health`. With the
# Danish life expectancies they would save {glue:text}`crude_mortality`.
#
# None of these checks removes the survey's sampling error, which is up to {glue:text}`margin` years
# either way.

# %% tags=["hide-input", "fold-tables"]
split = {sex: steps(mixtures[sex]).rename(TITLES) for sex in SEXES}
whole = savings.iloc[-1] - savings.iloc[0]
table = pd.concat(split, names=["sex", "ingredient"])
for sex in SEXES:
    table.loc[(sex, "Remainder"), ["first", "mean"]] = (
        whole[sex] - split[sex][["first", "mean"]].sum()
    )
    table.loc[(sex, "Whole difference"), ["first", "mean"]] = whole[sex]
page.table(
    table,
    "compression-steps",
    rows="Ingredient",
    columns={
        "first": Column("Swapped alone", signed=True),
        "least": Column("Over all six orders: Least", signed=True),
        "most": Column("Over all six orders: Most", signed=True),
        "mean": Column("Over all six orders: Mean", signed=True),
    },
    evidence=CALIBRATED,
    caption="What each Danish ingredient adds to the years saved. The Danish ones are for "
    f"{compared}. {setting}",
)

checks = {}
for sex in SEXES:
    start, end = dutch[sex], danish[sex]
    for name, outcomes in {
        "As above": mixtures[sex],
        "Gap as an odds ratio": swaps(start, end, "odds"),
        "Gap as a difference": swaps(start, end, "difference"),
        "Two flat Danish shares": swaps(start, stepped(end)),
        "Relative risk only": swaps(start, on_rates_of(start, end)),
    }.items():
        means = steps(outcomes)["mean"]
        checks[sex, name] = {**means, "remainder": whole[sex] - means.sum()}
checks = pd.DataFrame(checks).T.rename_axis(["sex", "choice"])
page.table(
    checks,
    "compression-checks",
    rows="Choice",
    columns={
        key: Column(title, signed=True)
        for key, title in (TITLES | {"remainder": "Remainder"}).items()
    },
    evidence=CALIBRATED,
    caption="Mean steps in years saved, under other choices. The Danish ingredients are for "
    f"{compared}. {setting}",
)

crude = by_mixture(
    {
        sex: printed_swaps(printed.loc[sex, *DUTCH], printed.loc[sex, health, smokers])
        for sex in SEXES
    }
)
page.table(
    crude,
    "compression-printed-swaps",
    rows="Danish ingredients",
    columns={sex: Column(label(sex), signed=True) for sex in SEXES},
    evidence=APPLIED,
    caption="Unhealthy years saved from age 20, with printed figures alone swapped. The Danish "
    f"ones are for {compared}. Print is rounded, so the last digit is unsure.",
)
lead = {sex: split[sex]["mean"].abs().idxmax() for sex in SEXES}
page.quote(
    **{
        f"{sex}_lead": f"that of {'the ' * (name != 'Mortality')}{name.lower()}, "
        f"{number(split[sex]['mean'][name], signed=True)} years where the whole difference is "
        f"{number(whole[sex], signed=True)}"
        for sex, name in lead.items()
    },
    gap_leads=int((checks[FACTORS].abs().idxmax(axis=1) == "health").sum()),
    checks=len(checks),
    health_range=span(checks["health"]),
    others_range=span(checks[["mortality", "values"]].stack()),
    crude_health=both(crude.loc["Health gap"]),
    crude_mortality=both(crude.loc["Mortality"]),
    margin=row((health, smokers), "margin").max(),
)

# %% [markdown]
# ## Is it yes-or-no against weights?
#
# The Dutch authors note that an earlier study, which did find compression, counted disability as
# yes or no. The Danish study counts that way too, so its years are not the same unit as the Dutch
# ones. But one weight for all ill health would only shrink a saving, and never turn its sign. What
# matters is *which* ill health counts, and that also changes the health gap. So the background's
# step is not the whole effect of the measure.
#
# The Dutch model allows a direct test. We keep the same lives, and call a person ill who has any
# disease above a chosen weight.

# %%
counts = {"Weighted": Valuation(), "Any disease": Valuation(free_of_disease())}
for weight in (0.1, 0.2, 0.3, 0.4, 0.5):
    counts[f"Any with a weight above {weight}"] = Valuation(free_of_disease(weight))

# %% tags=["hide-input"]
counted = {n: dutch_unhealthy(replace(lives, valuation=v)) for n, v in counts.items()}
counted = pd.concat(counted, names=["ill"])
wide = counted.unstack("sex", sort=False)
page.table(
    wide.set_axis([f"{sex}_{column}" for column, sex in wide.columns], axis=1),
    "compression-yes-or-no",
    rows="Ill health",
    columns={
        f"{sex}_{key}": Column(f"{label(sex)}: {title}", signed=key == "saved")
        for sex in SEXES
        for key, title in {"never": "Never smokers", "saved": "Saved"}.items()
    },
    evidence=APPLIED,
    caption="Unhealthy years from age 20 in the same Dutch lives, counted in seven ways. "
    f"{dutch_setting} Diseases are taken as independent. If they cluster, fewer people have any.",
)
saved = counted["saved"].unstack("sex", sort=False)
middling = saved.loc[[f"Any with a weight above {w}" for w in (0.2, 0.3)]]
page.quote(
    any_disease=both(saved.loc["Any disease"]),
    middling=span(middling.stack()),
    yes_or_no=span(saved.drop("Weighted").stack()),
)

# %% [markdown]
# Counting any disease gives a saving of {glue:text}`any_disease`. Most old people have one, so most
# added years count as ill. Thresholds of 0.2 and 0.3 take in chronic lung disease (COPD) and leave
# out poor sight and hearing. They give {glue:text}`middling` years, a good part of the way to the
# Danish headline. At 0.4 COPD drops out, and the saving is gone.
#
# So the same lives give savings from {glue:text}`yes_or_no` years. Yes-or-no does not in itself
# bring compression, but where we draw the line can.
#
# ## Where compression turns into expansion
#
# We can now put both studies on one map. Across it go the years of life that smokers lose. Up it
# goes the health gap as one number, $R$: the smokers' unhealthy years, over those that they would
# have with the never smokers' health at each age. Nothing is saved when $R$ equals
#
# $$
# R^* = \frac{\sum_y L_{\text{never},y}\, b_{\text{never},y}}
# {\sum_y L_{\text{smokers},y}\, b_{\text{never},y}}.
# $$ (break-even)
#
# This is more than the ratio needed in equation {eq}`compression-condition`, because the added
# years come in old age, when health is worst. We trace a line of $R^*$ for each measure by making
# smoking less and more deadly.

# %% tags=["hide-input"]
strengths = [0, 0.15, 0.3, 0.5, 0.75, 1, 1.4, 1.9, 2.5]
lines = {k: frontier(c, strengths) for k, c in studies.items() if k[2] != "moderate"}
points = pd.DataFrame(
    [(c.life_lost, c.ill_ratio, c.break_even, c.saved) for c in studies.values()],
    pd.MultiIndex.from_tuples(studies, names=printed.index.names),
    ["life_lost", "ill_ratio", "break_even", "saved"],
)
# A point lies saved/scale above its line, and the saving's margin is scaled alike.
scale = [c.smokers.unhealthy / c.ill_ratio for c in studies.values()]
points["margin"] = printed["margin"] / pd.Series(scale, points.index)
page.save(points, "compression-map")
places = {
    name: f"{number(row(key, 'ill_ratio', points)['male'], 2)} and need "
    f"{number(row(key, 'break_even', points)['male'], 2)}"
    for name, key in {
        "dutch": DUTCH,
        "good": (GOOD, "heavy"),
        "moderate": (GOOD, "moderate"),
    }.items()
}
page.figure(
    compression_figures.compression_map(points, lines),
    "compression-map",
    evidence=CALIBRATED,
    caption="Where not smoking compresses morbidity, from age 20. A point above the line of its "
    "own colour is absolute compression. Bars are the first table's margins, on this scale. The "
    f"years lost are our life tables', not the printed ones. {setting}",
    alt=f"A map for each sex, with rising lines of break-even. Dutch men have {places['dutch']}. "
    f"By self-rated health, Danish heavy-smoking men have {places['good']}.",
)
page.quote(**{f"{name}_place": text for name, text in places.items()})

# %% [markdown]
# Dutch men who smoke have an $R$ of {glue:text}`dutch_place`. That is so near the line that
# {doc}`small changes to the inputs or the model <uncertainty>` can carry them across it. By
# self-rated health, Danish heavy-smoking men have {glue:text}`good_place`. Moderate smokers have
# {glue:text}`moderate_place`. Their gap looks like the Dutch one, within a wide margin, but they
# lose far less life. So the health gap explains the two headlines, and not every pair of points.
#
# ## What it means
#
# 1. In both papers' headline comparisons, never smokers live {glue:text}`life_lost` years longer
#    than smokers, and spend a smaller *share* of life in ill health.
# 2. They spend fewer *years* in ill health only if the health gap outweighs the ill health of those
#    added years.
# 3. The two headlines differ in that gap, and hardly in the life lost. The gap is wide enough when
#    Danish heavy smokers rate their own health, and about breaks even in a model of all Dutch
#    smokers.
#
# All three stand on print, without the calibrated shares. They do not say which health gap is
# right, because country, decade, amount smoked and measure all change together. The Dutch model may
# miss harm: a smoker who is short of breath, with no diagnosis, is as healthy there as anyone. The
# Danish survey may blame smoking for too much: heavy smokers may differ in income, work and
# drinking, and it adjusts for none of these. To tell, we would need diagnoses and self-ratings from
# the same people.
#
# So the doctor can tell her patient to expect a longer life, and more healthy years, if he never
# smokes. Whether he will also have fewer unhealthy years depends on how much he would have smoked,
# and on what counts as ill.
#
# That is the lesson of this book. A health expectancy joins a life table to a definition of health.
# Before you compare two, ask who was counted, and what counted as healthy.
#
# ## Exercises
#
# **1.** The Danish paper prints life expectancies of 56.7 and 49.5 years for never and heavy
# smokers among men. Never smokers spend 14.1% of life in fair or poor health. What share would
# leave heavy smokers with the same unhealthy years? The paper has 26.2%.

# %% tags=["solution"]
print(f"{14.1 * 56.7 / 49.5:.1f}%. The printed share is far above it.")

# %% [markdown]
# **2.** Imagine a habit that kills as Dutch smoking does, but never makes anyone ill. Then imagine
# one that makes people as ill, but kills nobody. What does preventing each do for men? Is
# compression a good test of a policy?

# %% tags=["solution"]
habits = {
    "Only kills": Contrast(never, replace(smoking, ill=never.ill)),
    "Only makes ill": Contrast(never, replace(smoking, rates=never.rates)),
}
for name, habit in habits.items():
    print(f"{name}: {habit.saved:+.1f} years saved, so {compression(-habit.saved)}")
print("No. Preventing sudden deaths expands morbidity, and is still worth doing.")

# %% [markdown]
# **3.** Suppose that the Dutch model misses some harm of smoking, the same at every age. How much
# would it have to take off male smokers' valuations to give the Danish paper's saving of 5.0 years?

# %% tags=["solution"]
missed = (5.0 - dutch["male"].saved) / smoking.years.sum()
worse = Contrast(never, replace(smoking, ill=smoking.ill + missed))
print(f"{missed:.2f} at every age, which gives {worse.saved:.1f} years.")
print(f"All diseases together take {never.ill[40]:.2f} from a never smoker of 40.")
print("A share of people in poor health is not a weighted loss, so this asks a lot.")
