# %% [markdown]
# # 15. Survey design: what does smoking cost Americans?
#
# A health department wants one sentence for a report: how many healthy years does a smoker lose? It
# must be about real people, and come with an interval. Here is ours. In the United States around
# 2012, a man of 20 who smoked could expect {eval}`men["healthy_lost"]:.1f` fewer years in good
# health than one who never smoked, with a 95% interval from {eval}`men["healthy_lost_low"]:.1f` to
# {eval}`men["healthy_lost_high"]:.1f`.
#
# That is the Danish paper's question again, but this time nothing is calibrated. One
# survey tells us who smokes, how well they feel, and who later died. You will learn to use a
# survey's weights, to allow for its clusters with a **jackknife**, and to carry the uncertainty of
# a whole calculation into its interval. You need {doc}`chapter 4 <danish_health_expectancy>` first.

# %% tags=["parameters"]
# NHANES 2011-14, a row for each adult. Empty for the estimates that were made from it.
respondents = ""  # file
# Year of the US death rates. 2010 is the nearest to the survey.
us_year = 2010  # 2000 | 2010 | 2020

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import stats

import hale

hale.plot.use_style()

# %% tags=["remove-cell"]
from hale.publishing.page import APPLIED, Column, Page

page = Page("us_smoking", globals())
SURVEY = "US adults outside institutions, NHANES 2011–14"
SOURCE = f"{SURVEY}, its deaths to 2019, and the UN's death rates of {us_year}."

# %% [markdown]
# ## A survey of sixteen people
#
# No national survey draws names from a hat, because the interviewers would spend all their time
# travelling. It divides the country into **{term}`strata <stratum>`**, draws a few places in each,
# and interviews many people in each place. Such a place is a cluster, or **primary sampling unit**
# ({term}`PSU`). The survey also takes more than their share from groups that it wants to study.
#
# Here is an invented survey, small enough to follow by hand. Three quarters of its population live
# in the city, but only half of its respondents do.
#
# ![Two strata, city and country, each with six places of which two were visited. In the city's PSUs
# A and B, four and three of four respondents are healthy, and each stands for 300 people. In the
# country's PSUs C and D, three and none are, and each stands for
# 100.](../book/diagrams/diagram-survey-design.svg)

# %%
tiny = pd.DataFrame({"psu": list("AAAABBBBCCCCDDDD"), "age": "20+"})
tiny["stratum"] = ["city"] * 8 + ["country"] * 8
tiny["weight"] = [300] * 8 + [100] * 8
tiny["healthy"] = [1, 1, 1, 1, 1, 1, 1, 0, 1, 1, 1, 0, 0, 0, 0, 0]

# %% [markdown]
# ### Weights mend the estimate
#
# A respondent's {term}`weight <survey weights>` $w_i$ is the number of people that he or she stands
# for. To estimate the healthy share, count everyone that many times. With $h_i$ as 1 for a healthy
# respondent and 0 otherwise,
#
# $$
# p = \frac{\sum_i w_i h_i}{\sum_i w_i}.
# $$ (weighted-share)


# %%
def healthy_share(weights):
    return (weights * tiny["healthy"]).sum() / weights.sum()


share = healthy_share(tiny["weight"])
print(f"Unweighted {tiny['healthy'].mean():.3f}, weighted {share:.3f}")

# %% [markdown]
# The plain mean is too low, because it hears too much from the country, where health is worse.
#
# ### Clusters change the interval
#
# Neighbours tend to be alike. Everyone in PSU D is unwell, and had the survey drawn another
# village, four answers might have changed together. So the real lottery was among places, and the
# variance must come from how much places differ.
#
# The **{term}`jackknife`** measures that directly. Leave out one PSU, and let the rest of its
# stratum stand in for it. If the stratum had $n$ PSUs, their weights grow by $n/(n - 1)$. These new
# weights are called a **replicate**, and there is one for each PSU.


# %%
def without(psu):
    """The weights of the replicate that leaves out one PSU."""
    is_out = tiny["psu"] == psu
    in_stratum = tiny["stratum"].isin(tiny["stratum"][is_out])
    n = tiny["psu"][in_stratum].nunique()
    return tiny["weight"] * np.where(in_stratum, n / (n - 1), 1) * ~is_out


replicates = pd.DataFrame({f"without_{psu}": without(psu) for psu in "ABCD"})
again = replicates.apply(healthy_share)
print(again.round(3).to_string())

# %% [markdown]
# The further these four shares stray from $p$, the more our answer owes to the luck of the draw.
# The variance adds up their squared distances, each with a scale that depends on its stratum's $n$:
#
# $$
# \operatorname{Var}(p) = \sum_r \frac{n_r - 1}{n_r} \, (p_r - p)^2.
# $$ (jackknife)
#
# Both strata have two PSUs, so every scale is one half. We set the result beside the formula of
# chapter 2, which takes the sixteen as a simple random sample.

# %%
ours = np.sqrt((0.5 * (again - share) ** 2).sum())
print(f"Standard error by the jackknife: {ours:.3f}")
print(f"      As a simple random sample: {np.sqrt(share * (1 - share) / 16):.3f}")

# %% [markdown]
# `hale.health_expectancy` does this for any survey that has the columns `stratum` and `psu`, or
# that comes with replicate weights. To check it, we give everyone a death rate of 0.02. They then
# have 50 years ahead, and their health expectancy is just 50 times the healthy share.

# %% tags=["remove-stderr"]
flat = pd.DataFrame({"age": ["20+"], "mx": [0.02]})
by_design = hale.health_expectancy(flat, tiny)
replicated = hale.health_expectancy(flat, tiny.join(replicates), replicates="without*")
print(f"From strata and PSUs: {by_design['se'][0] / 50:.3f}")
print(f"     From replicates: {replicated['se'][0] / 50:.3f}")

# %% [markdown]
# From strata and PSUs, hale takes a short cut called Taylor linearisation, which gives nearly the
# same answer without repeating anything. Either way, a variance that rests on few PSUs is itself
# uncertain. So the interval uses Student's $t$ in place of 1.96, with the number of PSUs less the
# number of strata as its degrees of freedom.
#
# ## The real survey
#
# The US National Health and Nutrition Examination Survey, NHANES, interviewed 11,329 adults in
# 2011–14, in 61 PSUs within 29 strata. It then followed them in the death records to the end of
# 2019. The book does not carry the respondents. It carries the weighted estimates that we need,
# made once from the whole survey, as replicate 0, and once more without each PSU.

# %%
smoking = hale.datasets.us_risk_groups("smoking", respondents=respondents or None)
whole = smoking.query("replicate == 0")
shown = ["group", "share", "relative_risk", "healthy"]
print(whole.query("sex == 'male' and age == 50")[shown].round(2).to_string(index=False))

# %% [markdown]
# Those are the men aged 50 to 64. Each group has its `share` of the age band, and the share of its
# members who are `healthy`, which means that they call their health good, very good or excellent.
# Current smokers are all who smoke on some days or every day.

# %% tags=["remove-output"]
figure, axes = plt.subplots(1, 2, figsize=(6, 3.2), sharey=True)
unwell = whole.assign(percent=100 * (1 - whole["healthy"]))
for ax, sex, title in zip(axes, ["male", "female"], ["Men", "Women"], strict=True):
    rows = unwell[unwell["sex"] == sex]
    sns.lineplot(rows, x="age", y="percent", hue="group", style="group", ax=ax)
    ax.set(title=title, xlabel="First age of the band", xticks=rows["age"].unique())
axes[0].set(ylabel="In fair or poor health (%)", ylim=(0, None))
axes[0].legend(title=None)
axes[1].get_legend().remove()
plt.show()

# %% tags=["remove-input"]
at_50 = unwell.query("age == 50").set_index(["sex", "group"])["percent"]
page.figure(
    figure,
    "us-ill-health",
    evidence=APPLIED,
    caption=f"Fair or poor health, by smoking. {SURVEY}, weighted. Few smokers are over 80, so "
    "their last points are rough.",
    alt="Lines by age for never, ex- and current smokers. Among men of 50 to 64, "
    f"{at_50['male', 'current']:.0f}% of smokers are in fair or poor health, and "
    f"{at_50['male', 'never']:.0f}% of never smokers.",
)

# %% [markdown]
# Smokers feel worse from youth onwards. They also die sooner. The `relative_risk` is a group's
# death rate divided by that of never smokers of the same sex and age. It comes from a weighted
# Poisson regression of the deaths among those who were 35 to 79 at their interview.
#
# ## From estimates to years
#
# The method is that of `hale.smoking.life_tables_from_shares`, in chapter 4. Each group dies at its
# relative risk times the never smokers' rate, with no excess under 35 and half of it under 45. The
# never smokers' rate is whatever makes the groups, mixed by their shares, give the national rate.
# The argument `from_80` is the share of the excess risk that lasts into old age, and for now it is
# all of it.

# %%
national = {
    sex: hale.datasets.un_death_rates("USA", us_year, sex).loc[20:]
    for sex in ("male", "female")
}


def death_rates(rows, from_80=1.0):
    """Each group's death rates, from the estimates for one sex."""
    observed = national[rows["sex"].iloc[0]]
    risks = rows.groupby("group")["relative_risk"].first()
    multiples = hale.category_rates(observed * 0 + 1, risks, excess_from=35)
    multiples.loc[80:] = 1 + from_80 * (multiples.loc[80:] - 1)
    shares = rows.pivot(index="age", columns="group", values="share")
    mixed = (multiples * shares.reindex(observed.index, method="ffill")).sum(axis=1)
    return multiples.mul(observed / mixed, axis=0)


# %% [markdown]
# Then each group gets a life table, and Sullivan's method shades it. The function `cost` goes all
# the way from one sex's estimates to the three numbers that we want. Each is the never smokers'
# years less the smokers', so a negative `unhealthy_change` is
# {term}`compression <compression of morbidity>`.


# %%
def cost(rows, group="current", against="never", measure="healthy", from_80=1.0):
    rates, at_20 = death_rates(rows, from_80), {}
    for name in (against, group):
        health = rows[rows["group"] == name].set_index("age")[measure]
        at_20[name] = hale.sullivan(hale.life_table(rates[name]), health).loc[20]
    life, healthy = (at_20[against] - at_20[group])[["le", "he"]]
    return {
        "le_lost": life,
        "healthy_lost": healthy,
        "unhealthy_change": life - healthy,
    }


male = whole.query("sex == 'male'")
print(pd.Series(cost(male)).round(1).to_string())

# %% [markdown]
# ## An interval for the whole calculation
#
# Chance enters those numbers in three places: the shares who smoke, their health, and the relative
# risks. All come from the same people, so their errors are tangled together. No simple formula
# follows that, but the jackknife needs none. We repeat the *whole* calculation on each replicate,
# and put the answers into equation {eq}`jackknife`.
#
# The column `scale` holds $(n - 1)/n$. Its sum is the number of PSUs less the number of strata,
# which gives us the degrees of freedom.


# %%
def jackknife(rows, calculate, **options):
    """The results of `calculate` on one sex's estimates, each with its 95% limits."""
    samples = rows.groupby("replicate")
    results = pd.DataFrame([calculate(sample, **options) for _, sample in samples])
    scale, estimate = samples["scale"].first(), results.loc[0]
    se = np.sqrt(scale @ (results - estimate) ** 2)
    margin = stats.t.ppf(0.975, round(scale.sum())) * se
    low, high = estimate - margin, estimate + margin
    return pd.concat([estimate, low.add_suffix("_low"), high.add_suffix("_high")])


def by_sex(estimates, calculate=cost, **options):
    sexes = estimates.groupby("sex", sort=False)
    found = {sex: jackknife(rows, calculate, **options) for sex, rows in sexes}
    return pd.DataFrame(found).T.rename_axis("sex")


# %% tags=["remove-output"]
main = by_sex(smoking)
men, women = main.loc["male"], main.loc["female"]
main.T.sort_index().round(1)

# %% tags=["remove-cell"]
LAYOUT = {
    "le_lost": Column("Years of life lost", interval=True),
    "healthy_lost": Column("Healthy years lost", interval=True),
    "unhealthy_change": Column("Change in unhealthy years", signed=True, interval=True),
}

# %% tags=["remove-input"]
page.table(
    main,
    "us-smoking-cost",
    rows="Sex",
    columns=LAYOUT,
    evidence=APPLIED,
    caption="Never smokers less current smokers, from age 20, with 95% intervals. Healthy is good "
    f"or better self-rated health. {SOURCE}",
)

# %% [markdown]
# Men who smoke lose {eval}`men["le_lost"]:.1f` years of life, and women
# {eval}`women["le_lost"]:.1f`. Both lose more healthy years than that, so their shorter lives hold
# *more* years of ill health: {eval}`-men["unhealthy_change"]:.1f` more for men and
# {eval}`-women["unhealthy_change"]:.1f` for women. The Danish paper found 5.0 and 5.5 for heavy
# smokers {cite:p}`bronnum2001`. That is a striking agreement, from another country and another
# decade, though our intervals are too wide to call the figures equal.
#
# ### What the relative risks add
#
# The Danish authors took their relative risks as exact. We can see what that hides. First we give
# the risks intervals of their own, on the logarithmic scale, as is usual for a ratio.


# %%
def log_risk(rows):
    return {"rr": np.log(rows.query("group == 'current'")["relative_risk"].iloc[0])}


risk = np.exp(by_sex(smoking, log_risk))
print(risk.round(1))

# %% [markdown]
# Then we give every replicate the whole survey's relative risks, and repeat the jackknife for men.

# %%
fixed = smoking.groupby(["sex", "group"])["relative_risk"].transform("first")
as_exact = jackknife(smoking.assign(relative_risk=fixed).query("sex == 'male'"), cost)
for name, result in {"Risks as exact": as_exact, "Risks as estimated": men}.items():
    margin = result["healthy_lost_high"] - result["healthy_lost"]
    print(f"{name}: healthy years lost are known to ±{margin:.1f}")

# %% [markdown]
# Most of the variance was in the relative risks. Even this large survey has fewer than two hundred
# deaths among the smokers whom we follow, and an interval that forgets this promises too much.
#
# No interval covers an assumption. We have let the relative risks hold for life, though they were
# measured mostly below 80, and may well shrink in old age. As an extreme, suppose that smoking
# does no more harm to survival from 80 on.

# %%
mild = cost(male, from_80=0)
print(pd.Series(mild).round(1).to_string())

# %% [markdown]
# Men would then lose {eval}`mild["le_lost"]:.1f` years of life and
# {eval}`mild["healthy_lost"]:.1f` healthy years. So if that assumption is wrong, our years lost are
# somewhat too high. The extra years of ill health only grow, because smokers survive longer to be
# ill.
#
# ## Three more questions
#
# With the calculation in one function, other questions cost a line each.
#
# - **Does the measure matter?** The column `unlimited` is the share with no limitation. They report
#   that no health problem limits their work, walking, memory or other activities.
# - **Is it schooling?** Smokers have had less of it, and people with less schooling are less
#   healthy whether they smoke or not. The estimates for `"schooling"` reweight each group, within
#   its age band, to the schooling of everybody in that band.
# - **What about obesity?** NHANES weighs and measures its respondents. We compare a body mass index
#   of 30 or more with one from 18.5 to under 25.

# %% tags=["remove-output"]
schooling, obesity = (
    hale.datasets.us_risk_groups(factor, respondents=respondents or None)
    for factor in ("schooling", "obesity")
)
questions = {
    "Smoking": main,
    "Smoking, by limitation": by_sex(smoking, measure="unlimited"),
    "Smoking, same schooling": by_sex(schooling),
    "Obesity": by_sex(obesity, group="obese", against="normal"),
}
answers = pd.concat(questions, names=["question"]).swaplevel().loc[["male", "female"]]

figure, ax = plt.subplots(figsize=(6, 3.8))
hale.plot.intervals(
    answers.reset_index(), "unhealthy_change", ["sex", "question"], ax=ax
)
ax.axvline(0, color="black", linewidth=1)
ax.set_xlabel("Change in unhealthy years")
plt.show()

# %% tags=["remove-input"]
page.figure(
    figure,
    "us-four-questions",
    evidence=APPLIED,
    caption="The change in unhealthy years from age 20, with 95% intervals: people without the "
    f"risk factor less those with it. Left of 0 is compression. {SOURCE}",
    alt="A dot and a line for four comparisons in each sex. The table below has the figures.",
)
page.table(
    answers,
    "us-all-costs",
    rows="Comparison",
    columns=LAYOUT,
    evidence=APPLIED,
    caption="The same four comparisons in full, from age 20, with 95% intervals. Healthy is good "
    f"or better self-rated health, but for the rows by limitation. {SOURCE}",
)

# %% [markdown]
# Every dot is on the side of compression, but they are not equally sure. By limitation, the change
# for men is only {eval}`answers["unhealthy_change"]["male", "Smoking, by limitation"]:+z.1f` years,
# and its interval reaches
# {eval}`answers["unhealthy_change_high"]["male", "Smoking, by limitation"]:+z.1f`. As in Denmark,
# men's compression depends on what we count as ill health.
#
# Schooling matters too. At the same schooling, the change shrinks from
# {eval}`men["unhealthy_change"]:+z.1f` to
# {eval}`answers["unhealthy_change"]["male", "Smoking, same schooling"]:+z.1f` years for men, and
# from {eval}`women["unhealthy_change"]:+z.1f` to
# {eval}`answers["unhealthy_change"]["female", "Smoking, same schooling"]:+z.1f` for women. The
# years of life lost hardly move. So a good part of smokers' poorer health, though not of their
# earlier deaths, goes with their schooling.
#
# Obesity has another pattern. It costs fewer years of life than smoking, and the survey cannot tell
# that cost from zero. But it comes with many years in poorer health, above all for women.
#
# ## What it means
#
# Americans who smoke live shorter lives than those who never did, and spend more years in fair or
# poor health. You may quote these figures with their intervals, as descriptions of the groups in
# 2011–14. Say with them that:
#
# - **They are associations.** The main comparison allows for age and sex alone. One more
#   difference, schooling, took away much of the extra ill health, and income and drinking might
#   take more. Illness also makes people stop smoking and lose weight, which flatters smokers and
#   the obese.
# - **They are period measures.** The smoker of our life table smokes for life, and meets at each
#   age the health of those who still smoked at that age. Nobody was followed from 20 to death.
# - **They miss people.** NHANES leaves out care homes and prisons. Its weights allow for those who
#   did not answer, but not for the few who could not be traced in the death records.
#
# For your own survey, the lesson is shorter. Use the weights for the estimate, and the strata and
# PSUs for the interval. If a calculation has many steps, repeat all of them in each replicate.
#
# ## Exercises
#
# **1.** In the tiny survey, suppose that the country's three healthy people were shared out more
# evenly, with two in PSU C and one in D. Does the weighted share change? Does its standard error?
# Guess first, and then ask hale.

# %% [markdown] tags=["hint"]
# Make a copy with `tiny.assign(healthy=[...])`, and give it to `hale.health_expectancy` with
# `flat`. Divide `he` and `se` by 50.

# %% tags=["solution", "remove-stderr"]
mixed = tiny.assign(healthy=[1, 1, 1, 1, 1, 1, 1, 0, 1, 1, 0, 0, 1, 0, 0, 0])
evener = hale.health_expectancy(flat, mixed).loc[0, ["he", "se"]] / 50
print(f"Share {evener['he']:.3f}, standard error {evener['se']:.3f}")

# %% [markdown] tags=["solution"]
# The same answers give the same share. But the places are now more alike, so it matters less which
# were drawn. The formula for a simple sample cannot see that.

# %% [markdown] tags=["check"]
# The standard error becomes {eval}`evener["se"]:.3f`.

# %% [markdown]
# **2.** The Danish figures are for heavy smokers. Load the estimates for `"amount"`, and find the
# change in unhealthy years for men in the group `"heavy"`, with its interval. Why is that interval
# wider than the one for all smokers?

# %% [markdown] tags=["hint"]
# `jackknife` takes one sex's rows and the function `cost`, and passes `group="heavy"` on to it.

# %% tags=["solution"]
amount = hale.datasets.us_risk_groups("amount", respondents=respondents or None)
heavy = jackknife(amount.query("sex == 'male'"), cost, group="heavy")
print(heavy.filter(like="unhealthy").round(1).to_string())

# %% [markdown] tags=["solution"]
# Heavy smokers are a minority of smokers, so both their health and their deaths rest on fewer
# people.

# %% [markdown] tags=["check"]
# You should get {eval}`heavy["unhealthy_change"]:+z.1f` years, from
# {eval}`heavy["unhealthy_change_low"]:+z.1f` to {eval}`heavy["unhealthy_change_high"]:+z.1f`.

# %% [markdown]
# **3.** Write a function `loss_ratio(rows)` that gives the healthy years that smokers lose as a
# multiple of the years of life that they lose. Find its interval for women. Why could you not get
# that from the two intervals in the table?

# %% [markdown] tags=["hint"]
# Call `cost(rows)`, and return a dictionary with one entry. `jackknife` does the rest.


# %% tags=["solution"]
def loss_ratio(rows):
    years = cost(rows)
    return {"times": years["healthy_lost"] / years["le_lost"]}


times = jackknife(smoking.query("sex == 'female'"), loss_ratio)
print(times.round(2).to_string())

# %% [markdown] tags=["solution"]
# The two losses rise and fall together, because both depend on the same relative risk. Their
# separate intervals do not say how closely. The replicates do.

# %% [markdown] tags=["check"]
# You should get {eval}`times["times"]:.2f`, from {eval}`times["times_low"]:.2f` to
# {eval}`times["times_high"]:.2f`.
