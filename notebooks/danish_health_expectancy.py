# %% [markdown]
# # 4. Health expectancy by smoking: are only bad years lost?
#
# Smokers sometimes say that they only lose the bad years at the end. If so, a heavy smoker would
# have as many healthy years as anyone, and fewer unhealthy ones. {cite:t}`bronnum2001` put that to
# the test in Denmark, and concluded the opposite.
#
# In our rebuilding of their study, a man of 20 who never smokes can expect
# {eval}`men["he"]["never"]:.1f` healthy years and
# {eval}`men["le"]["never"] - men["he"]["never"]:.1f` unhealthy ones. If he smokes heavily, he can
# expect {eval}`men["he"]["heavy"]:.1f` and {eval}`men["le"]["heavy"] - men["he"]["heavy"]:.1f`. We
# lack the authors' survey, so the bundled health data are worked backwards from their results.
# These figures illustrate the finding, and cannot confirm it.
#
# You will learn to compute healthy years for each kind of smoker, to tell whether prevention
# shortens or lengthens the time in ill health, and to do the same from a survey's raw answers. You
# need {doc}`Sullivan's method <sullivan>` and {doc}`the smokers' life tables <danish_life_tables>`.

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
# Rise in longstanding illness, for the appendix's check on non-response: 0.05 is 5%.
extra_illness = 0.05  # 0 to 1
# Year of the US death rates. 2020 is nearer to the US survey, but was a pandemic year.
us_year = 2010  # 2010 | 2020
# A folder of your own files, which replace the bundled ones of the same name.
inputs = ""  # folder

# %%
import matplotlib.pyplot as plt
import pandas as pd

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from hale.datasets import danish as denmark
from hale.datasets.danish import AGES, GOOD, NO_ILLNESS, NO_RESPIRATORY
from hale.publishing.chapters import danish_controls
from hale.publishing.page import APPLIED, CALIBRATED, RECONSTRUCTED, Column, Page
from hale.publishing.page.published_tables import printed_for, published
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


def reported(frame):
    """The rows at the paper's two ages, indexed by their groups."""
    keys = [key for key in ("health", "sex", "age", "smoking") if key in frame]
    return frame[frame["age"].isin(AGES)].set_index(keys).sort_index()


# %% [markdown]
# ## A life table and a survey for each category
#
# Smoking can take healthy years in two ways: by shortening life, and by making people less well
# while they live. So each category of smoker needs both of Sullivan's ingredients for itself, a
# {term}`life table` and a share in good health at each age.
#
# The life tables are those of the last chapter. Lung cancer tells us how never smokers die, and
# each other category dies at a multiple of that rate, its {term}`relative risk`. The dictionary
# `method` holds that chapter's two choices. The result, `tables`, stacks them all in one frame,
# with a row for each `sex`, `smoking` category and `age`.

# %%
deaths = hale.datasets.danish_deaths(inputs)
cps2 = hale.datasets.cps2(inputs, corrected=reading == "revised")
risks = {"never": 1.0, "ex": rr_ex, "moderate": rr_moderate, "heavy": rr_heavy}
excess_from = 35 if reading == "revised" else 0
method = {"conservative": conservative, "excess_from": excess_from}

tables = hale.smoking.life_tables(deaths, cps2, risks, **method)

# %% [markdown]
# For health, the authors used Danish interviews of 1991 and 1994, with 2,766 men and 3,045 women
# aged 20 or more. We begin with {term}`self-rated health`. Those who called their health *good* or
# *very good* count as healthy, and those who said *fair*, *poor* or *very poor* do not.
#
# :::{important}
# The paper does not give its shares in good health, and we have no Danish survey. So the bundled
# shares are **calibrated**: they are smooth curves in age, worked backwards from the published
# results. That our healthy years agree with those results therefore **proves nothing**. Use this
# chapter to learn how the answer is built, and cite the paper for the Danish figures.
# :::
#
# The frame `survey` is stacked like `tables`. Its column `healthy` is the share, and `health` names
# the question that was asked. We shall often want one group's rows, so we write a function for
# that.

# %%
survey = hale.datasets.danish_health(inputs)
good = survey.query("health == 'self_rated_good'")


def pick(frame, sex, smoking):
    """The rows for one sex and smoking category, indexed by age."""
    return frame.query("sex == @sex and smoking == @smoking").set_index("age")


# %% [markdown]
# Now we can draw Sullivan's picture for each group: the survival curve, with the healthy share of
# the living shaded in blue. Here are the two extremes, never smokers and heavy smokers.

# %% tags=["remove-output"]
sexes = {"male": "Men", "female": "Women"}
figure, axes = plt.subplots(2, 2, figsize=(6, 5), sharex=True, sharey=True)
for row, sex in zip(axes, sexes, strict=True):
    for ax, smoking in zip(row, ["never", "heavy"], strict=True):
        table = pick(tables, sex, smoking).loc[20:]
        healthy = pick(good, sex, smoking)["healthy"]
        hale.plot.survival(table, healthy, legend=False, ax=ax)
        ax.set_title(f"{sexes[sex]}, {smoking} smokers")
        ax.label_outer()
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
plt.show()

# %% tags=["remove-input"]
results = reported(hale.smoking.healthy_years(tables, survey))
page.figure(
    figure,
    "danish-healthy-survival",
    evidence=evidence,
    caption=f"Survival from age 20, with the part in self-rated good health shaded. {source}.",
    alt="Four survival curves, each split into good and poor health. The healthy areas are "
    + "; ".join(
        f"{number(results['he'][GOOD, s, 20, c])} years for {label(s).lower()}, {label(c).lower()}"
        for s in sexes
        for c in ("never", "heavy")
    )
    + ".",
)

# %% [markdown]
# Compare left with right. Earlier death pulls the whole curve in, and poorer health thickens the
# orange band beneath it. The blue area is the healthy years. The orange area is the rest of life
# expectancy, which we call the **{term}`unhealthy years`**.
#
# ## Healthy years by category
#
# To measure the blue area we use Sullivan's sum, once for each category $c$. At each age $y$, the
# years lived, $L$, are multiplied by the share in good health, $p$. The total is shared among the
# $l$ survivors at the starting age $x$:
#
# $$
# \mathit{HE}_{c,x} = \frac{1}{l_{c,x}} \sum_{y \ge x} L_{c,y} \, p_{c,y}.
# $$ (smokers-health-expectancy)
#
# Here is equation {eq}`smokers-health-expectancy` from age 20. The life table can have more rows
# than the survey, so `reindex` with `"ffill"` gives each age the share of the band that it is in.


# %%
def split_years(table, answers):
    """Life expectancy at 20, and its healthy and unhealthy parts."""
    years = table["Lx"].loc[20:] / table["lx"][20]
    share = answers["healthy"].reindex(years.index, method="ffill")
    le, he = years.sum(), (years * share).sum()
    return pd.Series({"life": le, "healthy": he, "unhealthy": le - he})


# %% [markdown]
# We try it on two men of 20, one who never smokes and one who smokes heavily. Each gets his own
# category's life table and his own category's shares.

# %%
never = split_years(pick(tables, "male", "never"), pick(good, "male", "never"))
heavy = split_years(pick(tables, "male", "heavy"), pick(good, "male", "heavy"))
print(pd.DataFrame({"never": never, "heavy": heavy}).round(2))

# %% [markdown]
# `hale.smoking.healthy_years` does the same for every group in the survey, from every age. As with
# `hale.sullivan`, its column `le` is life expectancy and `he` is the healthy part. Unlike our
# function, it also copes with a survey band that starts in the middle of a row of the life table.

# %%
expected = hale.smoking.healthy_years(tables, good)
men = expected.query("sex == 'male' and age == 20").set_index("smoking")
print(f"Healthy years: ours {heavy['healthy']:.2f}, hale {men['he']['heavy']:.2f}")

# %% [markdown]
# With all four categories in hand, `hale.plot.years` draws a bar for each. We ask it to add, in
# grey, the years by which each life falls short of a never smoker's.

# %% tags=["remove-output"]
figure, axes = plt.subplots(2, figsize=(6, 4.8), sharex=True)
for ax, sex in zip(axes, sexes, strict=True):
    bars = expected.query("sex == @sex and age == 20").set_index("smoking")
    hale.plot.years(bars.loc[list(risks)], lost=True, legend=sex == "female", ax=ax)
    ax.set(title=f"{sexes[sex]}, by smoking", xlabel="Expected years from age 20")
    ax.label_outer()
plt.show()

# %% tags=["remove-input"]
danish_controls.years(
    page,
    danish_controls.rates_of(tables),
    survey,
    rr_heavy,
    evidence=evidence,
    source=source,
    still=figure,
    excess_from=excess_from,
)

# %% [markdown]
# If smokers lost only bad years, the blue bars would be equally long, and the grey would come
# entirely out of the orange. So the orange bars are the ones to compare.
#
# ## Do never smokers have fewer unhealthy years?
#
# Think of preventing smoking as turning a smoker into a never smoker. Two things then pull against
# each other. He is more often well at each age, which removes unhealthy years. But he also lives
# further into old age, when ill health is common, and that brings new ones.
#
# The balance is the **change in unhealthy years**. Throughout this book it is what prevention does:
# the never smokers' figure *less* the smokers'. With $\Delta$ for that difference,
#
# $$
# \Delta \text{unhealthy years} = \Delta \mathit{LE} - \Delta \mathit{HE}.
# $$ (unhealthy-change)
#
# A negative change is called **{term}`compression of morbidity`**, morbidity being ill health: life
# is longer, yet less of it is spent unwell {cite:p}`fries1980`. A positive change is **expansion**.
# For our two men it takes one subtraction.

# %%
change = never - heavy
print(change.round(2).to_string())

# %% [markdown]
# Without smoking, life expectancy changes by {eval}`change["life"]:+z.2f` years and healthy years
# by {eval}`change["healthy"]:+z.2f`. So the unhealthy years change by
# {eval}`change["unhealthy"]:+z.2f`, which is
# {eval}`"compression" if change["unhealthy"] < 0 else "no compression"`.
#
# `hale.smoking.years_lost` takes each category from the never smokers in the same way. What
# prevention gains is what smokers lose, so our three numbers are its columns `le_lost`,
# `healthy_lost` and `unhealthy_change`.

# %% tags=["remove-output"]
lost = hale.smoking.years_lost(expected)
from_20 = lost.query("age == 20").set_index(["sex", "smoking"])
from_20[["le_lost", "healthy_lost", "unhealthy_change"]].round(1)

# %% tags=["remove-input"]
NEVER_LESS = {
    "le_lost": Column("Never smokers less this category: Years of life", signed=True),
    "healthy_lost": Column(
        "Never smokers less this category: Healthy years", signed=True
    ),
    "unhealthy_change": Column(
        "Never smokers less this category: Unhealthy years", signed=True
    ),
}
page.table(
    from_20[list(NEVER_LESS)],
    "danish-unhealthy-change",
    rows="Smoking",
    columns=NEVER_LESS,
    evidence=evidence,
    caption=f"What never smoking changes, from age 20, by self-rated health. {source}. "
    "Each column is rounded separately.",
)
both_measures = results.loc[[GOOD, NO_ILLNESS]]
he_gaps = (
    both_measures["he"]
    - printed_for(both_measures, published(TABLES_1_2), ["he"])["he"]
)
agreement = page.verdict(
    f"Our healthy years are all within {at_most(he_gaps.abs().max(), 1)} years of the published "
    "figures, as they should be after calibration."
)
his_loss = from_20.loc["male", "heavy"]
page.quote(  # for the front page
    settings=", run with changed parameters" * page.changed,
    male_life=years_more(-his_loss["le_lost"], "longer", "shorter"),
    male_healthy=years_more(-his_loss["healthy_lost"]),
    male_unhealthy=years_more(-his_loss["unhealthy_change"]),
)

# %% [markdown]
# For a heavy-smoking woman, the change in unhealthy years is
# {eval}`from_20["unhealthy_change"]["female", "heavy"]:+z.1f`. In our sign, and with its own
# relative risks, the paper has −5.0 for heavy-smoking men and −5.5 for women. That is its answer to
# the smoker: he has a shorter life, and more bad years within it.

# %% [markdown] tags=["page-only"]
# {eval}`agreement` [The appendix](#danish-health-appendix) has the paper's tables beside ours, and
# three checks on figures that the calibration did not use.

# %% [markdown]
# ### Another question, another answer
#
# The Danish interviews also asked about **longstanding illness**: any lasting illness, handicap or
# complaint. Someone can have one and still feel well, so this draws the line in a different place.
# We repeat the calculation on the whole of `survey`, which has both measures.
#
# This time we draw the 95% intervals too. The life tables are taken as exact, so the unhealthy
# years have the same {term}`standard error` as the healthy ones. The bundled numbers of respondents
# in each category are our assumption, which makes these intervals rough, and probably too narrow
# for men.

# %% tags=["remove-output"]
measures = {
    "self_rated_good": "Years in fair or poor health",
    "no_longstanding_illness": "Years with longstanding illness",
}
changes = hale.smoking.years_lost(hale.smoking.healthy_years(tables, survey))
groups = [(sex, smoking) for sex in sexes for smoking in ["ex", "moderate", "heavy"]]

figure, axes = plt.subplots(2, figsize=(6, 4.8), sharex=True)
for ax, health in zip(axes, measures, strict=True):
    rows = changes.query("health == @health and age == 20")
    rows = rows.set_index(["sex", "smoking"]).loc[groups]
    hale.plot.intervals(rows, "unhealthy_change", ax=ax)
    ax.axvline(0, color="black", linewidth=1)
    ax.set(title=measures[health], xlabel="Change: never smokers less this category")
    ax.label_outer()
plt.show()

# %% tags=["remove-input"]
losses = reported(changes)
fewer = (losses["unhealthy_change"] < 0).groupby(["health", "age"]).sum()
page.figure(
    figure,
    "danish-unhealthy-years-added",
    evidence=evidence,
    caption="The change in unhealthy years from age 20, by two measures of health. With 95% "
    f"intervals. {source}.",
    alt=f"Never smokers have fewer years in fair or poor health than {fewer[GOOD, 20]} of the six "
    f"groups, and fewer years with longstanding illness than {fewer[NO_ILLNESS, 20]}.",
)

# %% [markdown]
# A dot to the left of the line is compression, and one to the right is expansion. Where the
# interval crosses the line, a survey of this size cannot tell which it is. So let us count how many
# of the six changes are negative, and how many are *clearly* negative, with the whole interval
# below 0. The starting age matters too, so we count from 65 as well.

# %%
compared = changes.query("health in @measures and age in [20, 65]")
compared = compared.assign(
    negative=compared["unhealthy_change"] < 0,
    clearly=compared["unhealthy_change_high"] < 0,
)
counts = compared.groupby(["age", "health"])[["negative", "clearly"]].sum()
short = {"self_rated_good": "self-rated", "no_longstanding_illness": "illness"}
counts = counts.rename(index=short)
print(counts)

# %% [markdown]
# From age 20, self-rated health points to compression in
# {eval}`counts["negative"][20, "self-rated"]` of the six groups, and clearly so in
# {eval}`counts["clearly"][20, "self-rated"]`. Longstanding illness points to it in
# {eval}`counts["negative"][20, "illness"]`, and clearly in
# {eval}`counts["clearly"][20, "illness"]`.
#
# The paper concludes that not smoking compresses morbidity. For self-rated health from age 20, all
# six of its changes point that way, though it gives them no intervals. For longstanding illness,
# and from age 65, their signs are mixed. So when you hear of compression, ask by which measure, and
# from what age.
#
# ## The same question, with real respondents
#
# The bundled Danish shares were made from the answer. To see the method find something out, we go
# back to the US survey NHANES, which also asked about smoking. Heavy smokers here smoke 15 or more
# cigarettes a day. They are scarce, so the age bands must be wide. We load the weighted estimates
# from the whole survey, and name the groups' column as in `good`.

# %%
estimates = hale.datasets.us_risk_groups("amount").query("replicate == 0")
us_survey = estimates.rename(columns={"group": "smoking"})
print(pick(us_survey, "male", "heavy")[["share", "healthy", "respondents"]].round(2))

# %% [markdown]
# Next come the life tables. We have no US causes of death here, so lung cancer cannot give us the
# never smokers' rate. But the survey tells us the share $s_c$ of people in each category, and the
# observed death rate $m$ must be the categories' rates averaged by those shares. That is the last
# chapter's control equation. Each category's rate is $\mathit{RR}_c$ times the never smokers', so
# we can solve it:
#
# $$
# m_\text{never} = \frac{m}{\sum_c s_c \, \mathit{RR}_c}.
# $$ (never-from-shares)
#
# `hale.smoking.life_tables_from_shares` does this at every age, with the last chapter's smaller
# risks under 45. We give it the UN's death rates, the Danish relative risks, and the shares, with a
# column for each category.

# %%
shares = us_survey.pivot(index=["sex", "age"], columns="smoking", values="share")
by_sex = {sex: hale.datasets.un_death_rates("USA", us_year, sex) for sex in sexes}
us_rates = pd.concat(by_sex, names=["sex"])

us_tables = hale.smoking.life_tables_from_shares(
    us_rates.reset_index(), shares.reset_index(), risks, excess_from=excess_from
)

# %% [markdown]
# With life tables and a survey, the rest is the same two calls as for Denmark.

# %% tags=["remove-output"]
us_expected = hale.smoking.healthy_years(us_tables, us_survey)
us_lost = hale.smoking.years_lost(us_expected)
us_from_20 = us_lost.query("age == 20").set_index(["sex", "smoking"])
us_from_20.filter(like="unhealthy_change").round(1)

# %% tags=["remove-input"]
us_source = f"NHANES 2011–14, weighted, with US death rates of {us_year} and Danish relative risks"
page.table(
    us_from_20.filter(like="unhealthy_change"),
    "nhanes-unhealthy-change",
    rows="Smoking",
    columns={"unhealthy_change": Column("Change in unhealthy years", interval=True)},
    evidence=APPLIED,
    caption="Never smokers less each category, among US respondents. Years in fair or poor health "
    f"from age 20, with 95% intervals. {us_source}.",
)

# %% [markdown]
# Against heavy smokers, the change in unhealthy years is
# {eval}`us_from_20["unhealthy_change"]["male", "heavy"]:+z.1f` for men and
# {eval}`us_from_20["unhealthy_change"]["female", "heavy"]:+z.1f` for women. No share here was
# fitted to anything. The levels of the two countries cannot be compared, because *good* is the
# third of five answers in NHANES and the second in Denmark.
#
# We have borrowed the Danish relative risks, so the years of life lost are largely assumed, and the
# intervals leave out the survey's clusters. For figures to quote, see
# {doc}`chapter 15 <us_smoking>`, which takes the risks from the survey's own deaths.

# %% tags=["remove-input", "fold-tables"]
with_all = pd.concat([us_survey, hale.datasets.us_health().assign(smoking="all")])
us_results = reported(hale.smoking.healthy_years(us_tables, with_all))
us_results["respondents"] = [
    round(pick(with_all, s, c)["respondents"].loc[x - 5 :].sum())
    for s, x, c in us_results.index
]
page.table(
    us_results,
    "nhanes-health-expectancy",
    rows="Smoking",
    columns={
        "respondents": Column("Effective sample", 0),
        "le": "Life expectancy",
        "he": Column("In good health: Years", interval=True),
        "percent": Column("In good health: % of life", interval=True),
    },
    evidence=APPLIED,
    caption="Expected years in self-rated good health among US respondents. With 95% intervals. "
    f"{us_source}. The sample is that of the bands from that age on.",
)

# %% [markdown]
# ## What it means
#
# Smokers lose healthy years in two ways: years not lived, and years lived in worse health. When the
# total exceeds the years of life lost, they have a shorter life *and* more ill health, and
# prevention compresses morbidity. Whether it does can turn on the measure of health and on the
# starting age.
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
# **1.** Imagine that heavy smoking shortened life, but left the living as healthy as never smokers.
# How many healthy years would a man of 20 then lose by it? What would the change in unhealthy years
# be? Use self-rated health.

# %% [markdown] tags=["hint"]
# Give `split_years` the heavy smokers' life table and the never smokers' shares. Take the result
# from `never`.

# %% tags=["solution"]
as_well = split_years(pick(tables, "male", "heavy"), pick(good, "male", "never"))
death_alone = never - as_well
print(death_alone.round(1).to_string())

# %% [markdown] tags=["solution"]
# Longer life alone can only bring more years of both kinds. So any compression must come from the
# never smokers' better health while they live.

# %% [markdown] tags=["check"]
# He would lose {eval}`death_alone["healthy"]:z.1f` healthy years, and the change in unhealthy years
# would be {eval}`death_alone["unhealthy"]:+z.1f`.

# %% [markdown]
# **2.** Write a function `unhealthy_change(rr)`. It gives the change in unhealthy years for
# heavy-smoking men of 20, by self-rated health, if their relative risk of death is `rr` and their
# shares in good health stay as they are. Try 1.5, 4 and 8. Is the smoker better off at 8?

# %% [markdown] tags=["hint"]
# Call `hale.smoking.life_tables` as we did for `tables`, with `{"heavy": rr}` in place of `risks`.
# Then repeat the steps that gave `heavy` and `change`. The never smokers' years stay the same.


# %% tags=["solution"]
def unhealthy_change(rr):
    trial = hale.smoking.life_tables(deaths, cps2, {"heavy": rr}, **method)
    smoker = split_years(pick(trial, "male", "heavy"), pick(good, "male", "heavy"))
    return never["unhealthy"] - smoker["unhealthy"]


for rr in (1.5, 4, 8):
    print(f"Relative risk {rr}: {unhealthy_change(rr):+.1f} years")

# %% [markdown] tags=["solution"]
# The change moves towards expansion as the risk rises, because a deadlier habit leaves the smoker
# less time to be ill. He is worse off, of course. Never read unhealthy years without life
# expectancy beside them.

# %% [markdown] tags=["check"]
# `unhealthy_change(rr_heavy)` equals `change["unhealthy"]`, and `unhealthy_change(4)` is
# {eval}`unhealthy_change(4):+z.1f`.

# %% [markdown]
# **3.** Among the US respondents, do ex-smoking women have fewer healthy years at 20 than women who
# never smoked? Find never smokers less ex-smokers, with its interval. Why is this not the effect of
# quitting?

# %% [markdown] tags=["hint"]
# `pick` works on `us_expected` too. Give the two groups to `hale.health_difference`, from the
# chapter on Sullivan's method, and read the row for age 20.

# %% tags=["solution"]
women = pick(us_expected, "female", "never"), pick(us_expected, "female", "ex")
test = hale.health_difference(*women).loc[20]
print(test[["difference", "difference_low", "difference_high"]].round(1).to_string())

# %% [markdown] tags=["solution"]
# To see what quitting does, we would compare ex-smokers with those who went on smoking. Even that
# would mislead, because illness is one reason why people quit.

# %% [markdown] tags=["check"]
# The difference is {eval}`test["difference"]:z.1f` years, with an interval from
# {eval}`test["difference_low"]:z.1f` to {eval}`test["difference_high"]:z.1f`.

# %% [markdown] tags=["replication"]
# ## Appendix: comparison with the paper
#
# (danish-health-appendix)=
# ### The published tables
#
# The paper's Tables 1 and 2 give healthy years by each measure. We fitted the bundled shares to
# their percentages, once, at the paper's risks. The shares stay fixed when you change a risk, so
# the healthy years then move with the life table.

# %% tags=["replication", "hide-input", "fold-tables"]
page.save_twin(both_measures, TABLES_1_2)
for measure, exhibit, title in [
    (GOOD, "danish-good-health", "in self-rated good health (the paper's Table 1)"),
    (
        NO_ILLNESS,
        "danish-no-illness",
        "without longstanding illness (the paper's Table 2)",
    ),
]:
    page.compare(
        results.loc[measure],
        exhibit,
        printed=published(TABLES_1_2).query("health == @measure"),
        rows="Smoking",
        columns={
            "he": Column("Years", interval=True),
            "percent": Column("% of remaining life", interval=True),
        },
        beside={"le": "Life expectancy"},
        evidence=evidence,
        caption=f"Expected years {title}. With 95% intervals. {source}."
        + calibrated
        * " The categories' intervals rest on assumed numbers of respondents.",
    )
percentages = page.verdict(
    "The percentages match because they were fitted. The years differ where our life expectancy "
    "does, apart from rounding."
)

# %% [markdown] tags=["replication"]
# {eval}`percentages`
#
# Table 3 compares each category with never smokers, and gives no intervals. It counts the unhealthy
# years that smoking *adds*. Our copy keeps the paper's sign, which is the opposite of the lesson's.

# %% tags=["replication", "hide-input", "fold-tables"]
table_3 = losses.loc[GOOD, ["le_lost"]].assign(
    good_health_years_lost=losses["healthy_lost"][GOOD],
    illness_free_years_lost=losses["healthy_lost"][NO_ILLNESS],
    poor_health_years_added=-losses["unhealthy_change"][GOOD],
    illness_years_added=-losses["unhealthy_change"][NO_ILLNESS],
)
page.save_twin(table_3, TABLE_3)
for exhibit, title, headings in [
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
        "Unhealthy years, each category less never smokers (the paper's Table 3, second part)",
        {
            "poor_health_years_added": "In fair or poor health",
            "illness_years_added": "With longstanding illness",
        },
    ),
]:
    page.compare(
        table_3,
        exhibit,
        printed=published(TABLE_3),
        rows="Smoking",
        columns=headings,
        evidence=evidence,
        caption=f"{title}. {source}.",
    )

# %% [markdown] tags=["replication"]
# The same sum works for one kind of illness, and the paper's text gives it for diseases of the
# airways. Like all years of illness, these depend on how long people live as well as on how many
# are ill.

# %% tags=["replication", "hide-input", "fold-tables"]
RESPIRATORY = "bronnum-hansen-2001-respiratory"
if NO_RESPIRATORY in set(survey["health"]):
    lungs = results.loc[NO_RESPIRATORY].query("age == 20 and smoking != 'all'")
    lungs = (lungs["le"] - lungs["he"]).to_frame("respiratory_years")
    page.save_twin(lungs, RESPIRATORY)
    page.compare(
        lungs.droplevel("age"),
        "danish-respiratory-years",
        printed=published(RESPIRATORY),
        rows="Smoking",
        columns={"respiratory_years": "Years with respiratory disease"},
        evidence=evidence,
        caption=f"Expected years with respiratory disease, from age 20. {source}."
        + calibrated
        * " Each group has one share, fitted to its one published figure, so no check is left.",
    )
else:
    print("Your health file has no respiratory disease.")

# %% [markdown] tags=["replication"]
# ### Three checks
#
# Figures that went into the calibration can test nothing. But the paper reports three other things,
# which the fit never saw.
#
# **The width of the intervals** depends on the variance formula (the paper's Appendix 2) and on the
# number of respondents, which the paper gives for each sex. The bundled data assume that the
# respondents were spread over the ages like the population.

# %% tags=["replication", "hide-input", "fold-tables"]
widths = both_measures.eval("width = he_high - he_low")
printed_widths = published(TABLES_1_2).eval("width = he_high - he_low")
width_gaps = (
    widths["width"] - printed_for(widths, printed_widths, ["width"])["width"]
).abs()
overall_gaps = page.compare(
    widths.xs("all", level="smoking").swaplevel("sex", "age"),
    "danish-interval-widths",
    printed=printed_widths.query("smoking == 'all'"),
    rows="Sex",
    columns={"width": Column("Width of the 95% interval (years)", 2)},
    evidence=evidence,
    caption=f"Interval widths, all smoking categories together. {source}. Each published width is "
    "the difference of two rounded limits, so it may be off by up to 0.1.",
)["width"]
_, worst_sex, worst_age, worst_category = width_gaps.idxmax()
on_widths = page.verdict(
    f"The widths are within {at_most(overall_gaps.abs().max())} years of the published ones. That "
    "supports our reading of the variance formula. It says little about the shares themselves, "
    "since a width changes only slowly with the share. For single categories we also had to assume "
    f"how many respondents each had, and the widths miss by up to {number(width_gaps.max())} years "
    f"({label(worst_category).lower()} among {label(worst_sex).lower()} at {worst_age}). Quote the "
    "paper's intervals for those, not ours."
)

# %% [markdown] tags=["replication"]
# {eval}`on_widths`
#
# **Other relative risks.** The paper repeats its analysis at the upper 95% limits of its risks: 1.3
# for ex-smokers, 1.5 for moderate smokers and 2.7 for heavy smokers.


# %% tags=["replication", "hide-input"]
def at_risks(risks):
    tables = hale.smoking.life_tables(deaths, cps2, risks, **method)
    return reported(hale.smoking.healthy_years(tables, asked)).loc[NO_ILLNESS]


UPPER = "bronnum-hansen-2001-upper-risks"
asked = survey.query("health == @NO_ILLNESS")
upper = at_risks(denmark.UPPER_RISKS)
upper["illness_free_change"] = upper["he"] - at_risks(denmark.PAPER_RISKS)["he"]
page.save_twin(upper, UPPER)
at_limits = upper.xs((20, "heavy"), level=["age", "smoking"])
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
    caption=f"Heavy smokers of 20, when the risk goes from 2.2 to 2.7. {source}.",
)["illness_free_change"]
on_risks = page.verdict(
    f"Both changes are within {at_most(misses.abs().max())} years of the published ones. That is "
    "some support for how our curves fall with age. But we chose a curve after two flat shares, "
    "before and from 65, had missed this check, so it is not a blind one."
)

# %% [markdown] tags=["replication"]
# {eval}`on_risks`
#
# **More illness than the survey found.** One person in five did not take part, and ill people may
# be likelier to refuse. So the paper raises the share with longstanding illness "by 5%". It reports
# that the gap between never and heavy smokers then widens by 0.1 years, without saying for which
# sex. We raise it by {eval}`100 * extra_illness:g`%, read both as a proportion of the share who are
# ill and as percentage points.

# %% tags=["replication", "hide-input"]
ill = 1 - asked["healthy"]
readings = {
    "survey": ill,
    "proportion": ill * (1 + extra_illness),
    "points": ill + extra_illness,
}
gaps = pd.DataFrame()
for way, share_ill in readings.items():
    sicker = asked.assign(healthy=1 - share_ill.clip(upper=1))
    its_losses = hale.smoking.years_lost(hale.smoking.healthy_years(tables, sicker))
    gaps[way] = reported(its_losses)["healthy_lost"][NO_ILLNESS, :, 20, "heavy"]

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
    f"{100 * extra_illness:g}% more illness. {source}.",
)

# %% [markdown] tags=["replication"]
# At the paper's settings, only the proportion widens the gap, so that is probably what the authors
# meant. Neither sex then gives the published 0.1, which lies between the two.
