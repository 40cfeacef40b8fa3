"""From a file of health, by band or by respondent, to means by age band."""
