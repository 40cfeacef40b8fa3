"""Deaths due to smoking, and life tables by smoking category."""
