# %% [markdown]
# # What if the future is different?
#
# A {term}`cohort` that is 20 today will be old in sixty years, yet
# {doc}`the previous chapter <cohort_hale>` gave it today's rates for life. Suppose that treatment
# improves, or that fewer people fall ill. Is prevention still worth as much?
#
# To find out, {cite:t}`vanbaal2006` try five {term}`scenarios <scenario>`. Across them, in our
# calculation, a man's gain from not smoking runs from {glue:text}`male_smoking_gain` years in full
# health. You will learn how to put a trend into a cohort model, why a level and a difference can
# respond quite differently, and what to do when a stated method does not give the printed result.

# %% tags=["parameters"]
# The yearly fall in attributed mortality and in incidence, in scenarios 1 to 3.
annual_decline = 0.01  # 0 to 0.1
# The yearly fall in the excess of each relative risk over 1, in scenario 4.
risk_decline = 0.01  # 0 to 0.1
# The share of all-cause disability taken off every valuation, in scenario 5.
extra_disability = 0.3  # 0 to 0.6
# The Dutch model's details: as we recommend, as in RIVM's program, or as in the paper's equations.
conventions = "program"  # recommended | program | paper
# A folder with RIVM's raw files, or with tables that replace the bundled ones.
inputs = ""  # folder

# %% tags=["hide-input"]
from dataclasses import replace

import pandas as pd

from hale.cohort.conventions import CONVENTIONS
from hale.cohort.lives import Valuation, live
from hale.cohort.rates import Scenario
from hale.cohort.study import (
    COHORTS,
    at_age,
    by_measure,
    five_scenarios,
    from_healthy,
    prevented,
    under_scenarios,
)
from hale.cohort.valuation import additive, worst_disease
from hale.datasets.dutch import folders as netherlands
from hale.publishing.chapters import cohort_control, cohort_figures
from hale.publishing.chapters.cohort_words import CONVENTION_NOTES, out_of_four
from hale.publishing.chapters.van_baal_tables import TABLE_4, printed_measures
from hale.publishing.page import APPLIED, RECONSTRUCTED, Column, Page
from hale.publishing.page.words import at_most, label, number

data = netherlands.load(inputs)
page = Page("cohort_scenarios", globals(), incidental=["inputs"] if data.exact else [])
page.notes(data.notes)
population, chosen = data.population, CONVENTIONS[conventions]
setting = f"{data.place}. {CONVENTION_NOTES[conventions]}"
PRINTED, BOTH = printed_measures(TABLE_4), {"le": "LE", "hale": "HALE"}
TITLES = {
    0: "No change",
    1: "1: Fewer deaths",
    2: "2: Fewer cases",
    3: "3: Fewer deaths and cases",
    4: "4: Smaller risks",
    5: "5: More disability",
}


def titled(frame):
    return frame.rename(TITLES, level="scenario")


def span(values):
    return f"{number(values.min())} to {number(values.max())}"


page.quote(
    annual_decline=f"{100 * annual_decline:g}%",
    risk_decline=f"{100 * risk_decline:g}%",
    extra_disability=f"{100 * extra_disability:g}%",
)

# %% [markdown]
# ## Five scenarios
#
# 1. **Fewer deaths.** Each disease's {term}`attributed mortality` falls by
#    {glue:text}`annual_decline` a year.
# 2. **Fewer cases.** Each disease's {term}`incidence` falls by as much.
# 3. **Fewer deaths and cases.** Both at once.
# 4. **Smaller risks.** The excess of every {term}`relative risk` over 1 falls by
#    {glue:text}`risk_decline` a year.
# 5. **More disability.** The Dutch list of diseases misses some ill health, so every
#    {term}`valuation <health state valuation>` loses {glue:text}`extra_disability` of the
#    population's disability at that age.
#
# The paper's values are 1%, 1% and 30%. We count the years $t$ from age 20. With a yearly fall
# $\delta$, a rate and a relative risk become
#
# $$
# \begin{aligned}
# i(t) &= i\,(1 - \delta)^t, \\
# \mathit{RR}(t) &= 1 + (\mathit{RR} - 1)(1 - \delta)^t.
# \end{aligned}
# $$ (scenario-trends)
#
# Small falls add up. Here is what is left of the diseases' incidence at 80, by hand and from
# `hale`.

# %%
scenarios = five_scenarios(annual_decline, risk_decline, extra_disability)
lives = live(population, COHORTS, chosen, [Scenario(), scenarios[2]])
unchanged, falling = lives.rates.incidence[60].sum(axis=(0, 1, 2))  # at t = 60
print(f"By hand: {(1 - annual_decline) ** 60:.3f}")
print(f"From hale: {falling / unchanged:.3f}")

# %% [markdown]
# Scenarios 1 to 3 leave everything else alone: deaths from other causes, {term}`excess mortality`,
# the share of new cases who die at once, and the {term}`unrelated diseases`. The inputs end in an
# open age band, and every life ends at 120. The faster the falls, the more people reach those ages,
# and the more the results rest on what the conventions assume there.
#
# `hale` runs all the scenarios together, with number 0 for no change.

# %%
results = under_scenarios(population, chosen, {0: Scenario(), **scenarios})

# %% tags=["hide-input"]
cohort_control.show(page, results, TITLES, setting)

# %% [markdown]
# ## Beside the paper
#
# The paper's Table 4 gives {term}`LE` and {term}`HALE` for every scenario, sex and cohort.

# %% tags=["hide-input", "fold-tables"]
five = results.drop(0, level="scenario")
page.save_twin(by_measure(five), TABLE_4)
gaps = page.compare(
    titled(five),
    "dutch-scenarios",
    printed=titled(PRINTED).reset_index(),
    rows="Cohort",
    columns=BOTH,
    evidence=RECONSTRUCTED,
    caption=f"LE and HALE at 20 in the five scenarios (the paper's Table 4). Years. {setting}",
).rename({title: scenario for scenario, title in TITLES.items()}, level="scenario")
short = -gaps.loc[[1, 2, 3]]
page.quote(
    agreement=page.verdict(
        f"Scenario 5 is within {at_most(gaps.loc[5].abs().max(axis=None), 1)} years of print. The "
        f"others are not. Scenarios 1 to 3 fall short by {span(short['le'])} years of LE and "
        f"{span(short['hale'])} of HALE, and scenario 4 overshoots LE by up to "
        f"{number(gaps['le'][4].max())}."
    )
)

# %% [markdown]
# {glue:text}`agreement`
#
# ### Two readings of scenarios 1 to 3
#
# The paper states a fall of 1% a year. That gains much less than it prints, so we also tried 2%.


# %% tags=["hide-input", "fold-tables"]
def show_readings(readings, name, caption):
    """Each reading beside print. Returns the largest gap of each."""
    index = next(iter(readings.values())).index
    sides = readings | {"Printed": PRINTED.loc[index]}
    keys = {
        f"{m}_{side.lower().replace(' ', '_')}": (m, side)
        for m in BOTH
        for side in sides
    }
    page.table(
        titled(pd.DataFrame({key: sides[side][m] for key, (m, side) in keys.items()})),
        name,
        rows="Cohort",
        columns={key: f"{BOTH[m]}: {side}" for key, (m, side) in keys.items()},
        evidence=RECONSTRUCTED,
        caption=f"{caption} Years at 20. {setting} The printed figures are for the paper's own "
        "settings.",
    )
    return [
        (r - sides["Printed"])[list(BOTH)].abs().max(axis=None)
        for r in readings.values()
    ]


stated, doubled = show_readings(
    {
        f"At {d:.0%}": under_scenarios(population, chosen, five_scenarios(d)).loc[
            [1, 2, 3]
        ]
        for d in (0.01, 0.02)
    },
    "dutch-decline-readings",
    "Scenarios 1 to 3 with a fall of 1% and of 2% a year.",
)
page.quote(
    doubled=page.verdict(
        f"That one change cuts the largest of the 36 gaps from {number(stated)} years to "
        f"{number(doubled, 2)}."
    )
)

# %% [markdown]
# {glue:text}`doubled` Our guess is that the authors' runs had a fall of about 2% a year. We cannot
# prove it: their program may have applied 1% in a way that we have not thought of. So the default
# stays at what the paper says. For the other reading, run `hale run cohort_scenarios -p
# annual_decline 0.02`.
#
# ### Two readings of scenario 4
#
# The paper shrinks "all relative risks". We take that to include the risks for other causes of
# death. But those are not inputs: the model works them out before it starts. A program could easily
# shrink the diseases' risks and leave them as they were.

# %% tags=["hide-input", "fold-tables"]
readings = {
    "All risks": scenarios[4],
    "Diseases only": replace(scenarios[4], other_risk_decline=0),
}
every_risk, diseases_only = show_readings(
    {name: under_scenarios(population, chosen, {4: s}) for name, s in readings.items()},
    "dutch-risk-readings",
    "Scenario 4 with all relative risks shrinking, and with only the diseases'.",
)
page.quote(
    diseases_only=page.verdict(
        f"The second reading cuts the largest gap from {number(every_risk)} years to "
        f"{number(diseases_only, 2)}."
    )
)

# %% [markdown]
# {glue:text}`diseases_only` Leaving the other causes alone is only another guess, so the rest of
# this chapter keeps to the first reading.
#
# ## Does the conclusion hold?
#
# What prevention gains is a difference: the healthy-living cohort minus a risk cohort. A scenario
# that changes every cohort can move the levels a long way, and the difference hardly at all.
# Scenario 4 is of another kind. It helps only the cohorts at risk, so it acts on the difference
# itself.

# %%
prevention = prevented(results)

# %% tags=["hide-input"]
gain = prevention["hale"].drop(0, level="scenario")
gains = {
    f"{sex}_{cohort}_gain": span(years)
    for (sex, cohort), years in gain.groupby(["sex", "cohort"])
}
changes = prevention.drop(0, level="scenario")
page.figure(
    cohort_figures.dots(
        {
            "Healthy years (HALE)": titled(prevention["hale"]),
            "Unhealthy years (LE − HALE)": titled(prevention["unhealthy"]),
        },
        "Years added by prevention",
        joined=False,
    ),
    "dutch-prevention",
    evidence=APPLIED,
    caption=f"What prevention adds in each scenario, at 20. {setting} The scales differ. On the "
    "right, a mark left of zero is absolute compression.",
    alt=f"Prevention changes HALE by {span(gain)} years across the five scenarios, and the "
    f"unhealthy years by {span(changes['unhealthy'])}.",
)
page.quote(
    **gains,
    levels=span(five["hale"].xs(("male", "healthy"), level=["sex", "cohort"])),
    absolute=int((changes["unhealthy"] > 0).sum()),
    relative=int((changes["unhealthy_share"] < 0).sum()),
    comparisons=len(changes),
)

# %% [markdown]
# Across the five scenarios, a healthy-living man's HALE runs from {glue:text}`levels` years. His
# gain over a smoker runs from {glue:text}`male_smoking_gain`, and over an obese man from
# {glue:text}`male_obese_gain`. For women the gains are {glue:text}`female_smoking_gain` and
# {glue:text}`female_obese_gain`. The smallest that the paper prints are 6.3 and 4.0 for men, and
# 4.9 and 3.8 for women.

# %% tags=["hide-input", "fold-tables"]
gaps = page.compare(
    titled(five),
    "dutch-scenarios-unhealthy",
    printed=titled(PRINTED).reset_index(),
    rows="Cohort",
    columns={
        "unhealthy": "LE − HALE (years)",
        "unhealthy_share": Column("(LE − HALE)/LE", 2),
    },
    evidence=RECONSTRUCTED,
    caption=f"Unhealthy years at 20 in the five scenarios (the rest of Table 4). {setting}",
)
WEIGHTS = {
    True: "the weights of the Global Burden of Disease study of 1990",
    False: "the Dutch weights, which the paper cites",
}
swapped = replace(chosen, gbd_weights=not chosen.gbd_weights)
reweighted = prevented(under_scenarios(population, swapped, scenarios))
page.quote(
    weights=WEIGHTS[chosen.gbd_weights],
    other_weights=WEIGHTS[swapped.gbd_weights],
    other_absolute=int((reweighted["unhealthy"] > 0).sum()),
    other_relative=int((reweighted["unhealthy_share"] < 0).sum()),
    weights_gain=at_most((reweighted["hale"] - gain).abs().max(), 1),
)

# %% [markdown]
# Five scenarios, two sexes and two risk factors make {glue:text}`comparisons` comparisons.
# Prevention adds {term}`unhealthy years` (absolute expansion) in {glue:text}`absolute`, and lowers
# their share of life ({term}`relative compression`) in {glue:text}`relative` of them. The paper
# found absolute expansion in most scenarios, and relative expansion in none.
#
# Our count of absolute expansions rests on {glue:text}`weights`. With {glue:text}`other_weights`,
# it is {glue:text}`other_absolute`. Relative compression then holds in {glue:text}`other_relative`,
# and a gain in HALE moves by up to {glue:text}`weights_gain` years.
#
# ## Other ways to value health
#
# Many old people have several diseases. What is a year worth with two, of
# {term}`disability weights <disability weight>` 0.2 and 0.4?
#
# - **Multiplicative**, as so far: $(1 - 0.2)(1 - 0.4) = 0.48$.
# - **Additive**: $1 - 0.2 - 0.4 = 0.40$.
# - **Worst disease only**: $1 - 0.4 = 0.60$.
#
# The authors say that other rules changed HALE but had little influence on the differences, and so
# did leaving out the unrelated diseases. They print no figures, and refer to another paper for the
# rules, so these two are our choice. We add one check of our own: RIVM's inputs list depression
# three times, and we count it once, as the recommended conventions always do.

# %%
valuations = {
    "Multiplicative": Valuation(),
    "Additive": Valuation(rule=additive),
    "Worst disease only": Valuation(rule=worst_disease),
    "No unrelated diseases": Valuation(unrelated=False),
    "Depression counted once": Valuation(repeats=False),
}
lives = live(population, COHORTS, chosen)
valued = {name: at_age(replace(lives, valuation=v)) for name, v in valuations.items()}

# %% tags=["hide-input"]
valued = pd.concat(valued, names=["valuation"]).swaplevel("valuation", "sex")
level = valued["hale"].xs("healthy", level="cohort")
added = {c: -from_healthy(valued).xs(c, level="cohort") for c in ("smoking", "obese")}
kinds = {
    "hale": "HALE added by preventing",
    "unhealthy": "LE − HALE added by preventing",
}
risks = {"smoking": "Smoking", "obese": "Obesity"}
table = pd.DataFrame(
    {"healthy_hale": level} | {f"{c}_{m}": added[c][m] for m in kinds for c in risks}
)
page.table(
    table,
    "dutch-valuation-checks",
    rows="Valuation",
    columns={"healthy_hale": f"HALE, {label('healthy').lower()}"}
    | {
        f"{c}_{m}": Column(f"{kinds[m]}: {risks[c]}", signed=True)
        for m in kinds
        for c in risks
    },
    evidence=APPLIED,
    caption=f"The checks from the paper's discussion, at 20. Years. {setting}",
)
moved = table - table.xs("Multiplicative", level="valuation").reindex(
    table.index, level="sex"
)
moved = moved.abs().groupby("valuation").max()
rules, gain_columns = ["Additive", "Worst disease only"], ["smoking_hale", "obese_hale"]
without = table.xs("No unrelated diseases", level="valuation")
page.quote(
    rule_level=moved.loc[rules, "healthy_hale"].max(),
    rule_gain=moved.loc[rules, gain_columns].max(axis=None),
    unrelated_level=moved.loc["No unrelated diseases", "healthy_hale"],
    unrelated_gain=moved.loc["No unrelated diseases", gain_columns].max(),
    compressed=out_of_four(
        (without[["smoking_unhealthy", "obese_unhealthy"]] < 0).sum(axis=None)
    ),
    depression=moved.loc["Depression counted once", "healthy_hale"],
)

# %% [markdown]
# Another rule moves the healthy living's HALE by up to {glue:text}`rule_level` years, and a gain
# from prevention by up to {glue:text}`rule_gain`. Counting depression once moves that HALE by up to
# {glue:text}`depression`.
#
# Leaving out the unrelated diseases moves it by up to {glue:text}`unrelated_level` years, and a
# gain by up to {glue:text}`unrelated_gain`. Prevention then shows {term}`absolute compression` in
# {glue:text}`compressed` comparisons. A study that counts only the diseases that a risk factor
# causes will overlook the other illness of the added years.
#
# ## What it means
#
# Judge each kind of result by its own range. The level of HALE depends on the future and on how
# health is valued, and a gain from prevention need not move with it. Absolute compression is a
# difference between two such gains, in LE and in HALE, so a small change in either can turn it
# round.
#
# Scenarios are not intervals. They show what follows from a few chosen assumptions, and leave out
# the uncertainty in the relative risks and the disease rates themselves.
#
# Here the worth of a year came from a list of diseases. {doc}`The next study <value_sets>` asks
# people about their health, and the public about what it is worth.
#
# ## Exercises
#
# **1.** Scenario 1 saves patients' lives, and scenario 2 keeps people from becoming patients. Which
# leaves a smoking man with more unhealthy years?

# %% tags=["solution"]
smokers = results["unhealthy"].xs(("male", "smoking"), level=["sex", "cohort"])
for scenario in (0, 1, 2):
    print(f"{TITLES[scenario]}: {smokers[scenario]:.1f} unhealthy years")
print(
    "Fewer deaths add years at the same valuations. Fewer cases raise the valuations too."
)

# %% [markdown]
# **2.** Scenario 5 takes the same amount off every cohort's valuation. Why does it change the gain
# from prevention at all?

# %% tags=["solution"]
men = prevention["hale"].xs(("male", "smoking"), level=["sex", "cohort"])
print(f"The gain from not smoking goes from {men[0]:.1f} to {men[5]:.1f} years.")
print(
    "In the years that both cohorts live, the deduction cancels. In added years it cannot."
)

# %% [markdown]
# **3.** Let smokers' risks of every disease vanish within a year, but leave their risk of other
# causes. How much of a man's lost life expectancy remains?

# %% tags=["solution"]
cured = under_scenarios(population, chosen, {0: Scenario(disease_risk_decline=1)})
left, whole = (-from_healthy(r)["le"][0, "male", "smoking"] for r in (cured, results))
print(
    f"{left:.1f} of {whole:.1f} years. This is why the two readings of scenario 4 differ."
)
