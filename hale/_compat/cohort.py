"""The cohort model's names as released chapters know them."""

from hale.cohort.class_change import Move
from hale.cohort.conventions import PAPER, PROGRAM

Change = Move
CONVENTIONS = {"program": PROGRAM, "paper": PAPER}  # those chapters count on there being two
