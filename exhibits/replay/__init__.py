"""What-ifs: a result under other selections, found by evaluating again only the formulas that follow from them.

`graph` indexes a full calculation's formulas, and `selections` finds the figures whose selections change. `evaluation`
follows those changes, `findings` makes sure that the findings stand, and `view` presents the outcome as a `Result`.
Each step raises `CannotReplay` unless it can show that a full calculation would give the same.
"""

from exhibits.replay.what_if import what_if, what_if_values

__all__ = ["what_if", "what_if_values"]
