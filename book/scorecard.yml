# What the three papers print, and where the book has it. No gap and no label is written here:
# the build reads them from the chapters' results. Each part of a table or figure has
#
#   what      its name on the scorecard
#   exhibit   CHAPTER#NAME-table or CHAPTER#NAME-figure, if the book has one
#
# and either a `reason` why it is not compared, or
#
#   columns   the columns of results/NAME.csv that stand beside print
#   limits    true to compare their 95% limits instead
#   unsigned  true if those columns are already distances from print
#   twin      a file of data/published/ to compare with its twin, in place of NAME.csv
#   only      a pandas query that chooses the rows
#   unit      "years" unless given, and `decimals`, 1 unless given
#   held_out  true if the exhibit is calibrated, but these figures were left out of the fit
#   verdict   what to make of the gap. It is withheld when parameters have changed

bronnum2001:
  "Table 1: years in self-rated good health":
    - &life
      what: Life expectancy
      exhibit: danish_life_tables#danish-life-expectancy-table
      columns: [le]
      verdict: The plain reading of the method is about a year off. The chapter’s appendix shows two changes that close most of that gap.
    - what: Healthy years
      exhibit: &good danish_health_expectancy#danish-good-health-table
      columns: [he]
    - what: Their 95% limits
      exhibit: *good
      columns: [he]
      limits: true
      verdict: &assumed Our numbers of respondents are assumed, so quote the paper’s limits.
    - {what: Healthy share of life, exhibit: *good, columns: [percent], unit: percentage points}
    - what: Its 95% limits
      exhibit: *good
      columns: [percent]
      limits: true
      unit: percentage points
      verdict: *assumed
  "Table 2: years without longstanding illness":
    - {<<: *life, what: "Life expectancy, as in Table 1"}
    - what: Healthy years
      exhibit: &free danish_health_expectancy#danish-no-illness-table
      columns: [he]
    - {what: Their 95% limits, exhibit: *free, columns: [he], limits: true, verdict: *assumed}
    - {what: Healthy share of life, exhibit: *free, columns: [percent], unit: percentage points}
    - what: Its 95% limits
      exhibit: *free
      columns: [percent]
      limits: true
      unit: percentage points
      verdict: *assumed
  "Table 3: smokers against never smokers":
    - what: Years of life lost
      exhibit: &lost danish_health_expectancy#danish-years-lost-table
      columns: [le_lost]
      held_out: true
      verdict: This column follows from the life expectancies alone, which are Reconstructed.
    - {what: Years in good health lost, exhibit: *lost, columns: [good_health_years_lost]}
    - {what: Years without illness lost, exhibit: *lost, columns: [illness_free_years_lost]}
    - what: Years in fair or poor health added
      exhibit: &added danish_health_expectancy#danish-years-added-table
      columns: [poor_health_years_added]
    - {what: Years with illness added, exhibit: *added, columns: [illness_years_added]}
  "Appendix 1: life tables by smoking category":
    - what: The Peto-Lopez method
      exhibit: danish_life_tables#danish-synthetic-prevalence-table
      reason: The appendix has equations and no results. The life expectancies above test them.
    - what: The control equation
      exhibit: danish_life_tables#danish-control-figure
      reason: The paper prints no numbers for it, and our smoking shares are assumed.
  "Appendix 2: Sullivan’s method and its variance":
    - what: Widths of the intervals, all smoking categories together
      exhibit: danish_health_expectancy#danish-interval-widths-table
      columns: [width]
      decimals: 2
      held_out: true
      verdict: This checks the variance formula, and says little about the health shares.
  "Results in the text":
    - what: Years with respiratory disease
      exhibit: danish_health_expectancy#danish-respiratory-years-table
      columns: [respiratory_years]
    - what: Years with musculoskeletal disease
      reason: The paper prints no numbers, and we have no Danish survey.
    - what: Life expectancy at the upper relative risks
      exhibit: danish_health_expectancy#danish-upper-risks-life-table
      columns: [le]
    - what: Change in years without illness at those risks
      exhibit: danish_health_expectancy#danish-upper-risks-health-table
      columns: [illness_free_change]
      held_out: true
      verdict: We chose curves in age after two flat shares had missed this check.
    - what: More illness than the survey found
      exhibit: danish_health_expectancy#danish-extra-illness-table
      reason: >-
        The paper does not say for which sex, or how it added the illness. The chapter tries two
        readings, and neither gives the printed figure.

vanbaal2006:
  "Figures 1 and 2: survival":
    - what: Men and women in the three cohorts
      exhibit: cohort_hale#dutch-survival-figure
      reason: We had the captions but not the pictures.
  "Figures 3 and 4: health state valuations":
    - what: Men and women in the three cohorts
      exhibit: cohort_hale#dutch-valuations-figure
      reason: >-
        We had the captions but not the pictures. The chapter’s appendix sets the widest gap between
        cohorts beside the one that the paper quotes.
  "Table 1: men at 20, 40 and 65":
    - &le
      what: LE
      exhibit: &levels cohort_hale#dutch-expectancies-table
      columns: [le]
      only: sex == 'male'
      verdict: Our guess is that the rows for 40 and 65 were read a year early.
    - &hale
      what: HALE
      exhibit: *levels
      columns: [hale]
      only: sex == 'male'
      verdict: &denominator >-
        The gap is at 65, where the printed row fits one denominator shared by all cohorts. That is
        probably a slip.
    - &le_difference
      what: Difference in LE from the healthy living
      exhibit: &differences cohort_hale#dutch-differences-table
      columns: [le]
      only: sex == 'male'
    - &hale_difference
      what: Difference in HALE
      exhibit: *differences
      columns: [hale]
      only: sex == 'male'
      verdict: *denominator
  "Table 2: women at 20, 40 and 65":
    - {<<: *le, only: sex == 'female'}
    - {<<: *hale, only: sex == 'female'}
    - {<<: *le_difference, only: sex == 'female'}
    - {<<: *hale_difference, only: sex == 'female'}
  "Table 3: unhealthy years at 20":
    - what: LE − HALE
      exhibit: &unhealthy cohort_hale#dutch-unhealthy-years-table
      columns: [unhealthy]
    - {what: (LE − HALE)/LE, exhibit: *unhealthy, columns: [unhealthy_share], unit: "", decimals: 2}
  "Table 4: five scenarios":
    - what: LE
      exhibit: &scenarios cohort_scenarios#dutch-scenarios-table
      columns: [le]
      verdict: &doubled >-
        Our guess is that the authors’ rates fell faster than the paper says, and that scenario 4
        shrank only the risks of the diseases.
    - {what: HALE, exhibit: *scenarios, columns: [hale], verdict: *doubled}
    - what: Difference in LE from the healthy living
      exhibit: *scenarios
      twin: van-baal-2006-table-4
      columns: [difference_from_healthy]
      only: measure == 'LE' and not (scenario == 1 and sex == 'male' and cohort == 'obese')
      verdict: &brackets These follow from the levels in the linked table, and the same guesses apply.
    - what: Difference in HALE
      exhibit: *scenarios
      twin: van-baal-2006-table-4
      columns: [difference_from_healthy]
      only: measure == 'HALE' and not (scenario == 1 and sex == 'male' and cohort == 'smoking')
      verdict: *brackets
    - what: Two misprinted differences
      exhibit: *scenarios
      twin: van-baal-2006-table-4
      columns: [difference_from_healthy]
      only: >-
        scenario == 1 and sex == 'male' and
        (measure == 'LE' and cohort == 'obese' or measure == 'HALE' and cohort == 'smoking')
      verdict: Compared as printed. Each is a year away from what the paper’s own levels give.
    - what: LE − HALE
      exhibit: &rest cohort_scenarios#dutch-scenarios-unhealthy-table
      columns: [unhealthy]
    - {what: (LE − HALE)/LE, exhibit: *rest, columns: [unhealthy_share], unit: "", decimals: 2}
  "Appendix A, Table A1: the diseases":
    - what: Which disease goes with which risk factor
      exhibit: disease_model#dutch-relative-risks-table
      twin: van-baal-2006-table-a1
      columns: [smoking, obesity]
      unit: ""
      decimals: 0
  "Appendix B: baseline rates":
    - what: Deaths from other causes, by class
      exhibit: disease_model#dutch-other-causes-table
      reason: The appendix has equations and no results. The tables above test them.
  "Additional file 1: the model’s inputs":
    - what: Disease rates, from a stand-in
      exhibit: disease_model#dutch-disease-inputs-figure
      reason: We could not get the file. Our inputs come from a public copy of the same model.
  "Results in the text":
    - what: Other rules for several diseases, and no unrelated diseases
      exhibit: cohort_scenarios#dutch-valuation-checks-table
      reason: The paper prints no numbers for them.

heijink2011:
  "Table 1: the six value sets":
    - what: Value of the worst state
      exhibit: value_sets#eq5d-minima-table
      columns: [minimum]
      unit: ""
      decimals: 3
      verdict: Of two versions of the US and German sets, we chose those that match this table.
    - what: Each study and its year
      reason: These describe the studies, and leave nothing to compute.
  "Figure 1: the value of each dimension and level":
    - what: Decrements of five value sets
      exhibit: value_sets#eq5d-decrements-figure
      reason: &picture We had the caption but not the picture.
  "Table 2: the regression":
    - what: Coefficients of education and the countries’ age slopes
      exhibit: &regression qale_countries#qale-regression-beside-print-table
      columns: [coefficient]
      only: term == 'Education' or (term.str.endswith('*age') and term != 'Gender*age')
      unit: ""
      decimals: 3
    - what: The other coefficients
      exhibit: *regression
      columns: [coefficient]
      only: not (term == 'Education' or (term.str.endswith('*age') and term != 'Gender*age'))
      unit: ""
      decimals: 3
      held_out: true
      verdict: The age curve that all countries share does not match.
    - what: p-values
      exhibit: *regression
      columns: [p_value]
      unit: ""
      decimals: 3
      verdict: Ours also rest on assumed sample sizes.
    - what: Adjusted R² and the number of respondents
      exhibit: *regression
      reason: >-
        The text below the linked table has our R² beside the paper’s. The number of simulated
        respondents is our choice.
    - what: QALE from the printed coefficients, against Table 3
      exhibit: qale_countries#qale-from-table-2-table
      columns: [male, female]
      decimals: 2
      verdict: >-
        Only two numbers are fitted here. We tried rounding, education, the life tables and empty
        age groups. Education could explain the US, and empty groups Greece. Both are guesses.
  "Figure 2: QALE by country and sex":
    - what: QALE at 20, with intervals
      exhibit: qale_countries#qale-by-country-figure
      reason: >-
        We had the caption but not the picture, so not its intervals. Its points are the UK column
        of Table 3.
  "Table 3: QALE under six value sets":
    - what: QALE from simulated respondents
      exhibit: &table_3 qale_countries#qale-table-3-beside-print-table
      columns: [qale]
      decimals: 2
    - {what: Ranks, exhibit: *table_3, columns: [rank], unit: places, decimals: 0}
    - what: Each value set, predicted from the other five
      exhibit: qale_countries#qale-calibration-table
      columns: [left_out_largest]
      unsigned: true
      only: value_set != 'All six'
      decimals: 2
      held_out: true
      verdict: The gap is without its sign. The other five sets make this a kind test.
    - what: British QALE from published norms
      exhibit: &norms qale_countries#qale-from-norms-table
      columns: [male, female]
      only: country == 'GBR'
      decimals: 2
      verdict: The norms may come from the paper’s own survey.
    - what: Four more countries from published norms
      exhibit: *norms
      columns: [male, female]
      only: country != 'GBR'
      decimals: 2
      verdict: >-
        These norms put men and women together. Averaging the sexes closes most of the Dutch and
        US gaps, but not the German and Spanish ones, which may come from other surveys.
  "Figure 3: why countries differ":
    - what: Mortality, health states and values
      exhibit: qale_decomposition#qale-counterfactuals-figure
      reason: We had the caption but not the picture. Table 3 implies the next two rows.
    - what: The part due to values, against the UK
      exhibit: &splits qale_decomposition#qale-counterfactuals-beside-print-table
      columns: [values]
      decimals: 2
    - {what: "The whole difference in QALE, against the UK", exhibit: *splits, columns: [gap], decimals: 2}
  "Additional file 1: the surveys":
    - what: Each survey’s year and size
      reason: We did not have the file. It describes surveys that are not public.
  "Additional file 2: observed and predicted scores":
    - what: Scores by age, from simulated respondents
      exhibit: qale_countries#qale-age-profiles-figure
      reason: &file We had the caption but not the file.
    - what: QALE from each
      exhibit: qale_countries#qale-observed-predicted-figure
      reason: *file
  "Additional file 3: the scores of health states":
    - what: Every state under six value sets
      exhibit: value_sets#eq5d-states-figure
      reason: *file
  "Results in the text":
    - what: Tobit and two-part models
      exhibit: qale_countries#qale-by-model-table
      reason: The paper prints no numbers for them.
    - what: Statements about Table 3
      exhibit: qale_countries#qale-claims-table
      reason: The exhibit tests the paper’s text against its own table. No result of ours enters.
    - what: The main ingredient of each difference
      exhibit: qale_decomposition#qale-leading-factors-table
      reason: The paper names the ingredient and prints no numbers.
