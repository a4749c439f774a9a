"""Calculating a review that has the analyst's own formulas, in selections or in worksheets.

A formula may read a figure that the review names later. So such a review is calculated in passes (`passes`), each of
which takes those figures on trust from the one before (`references`), until all that was taken on trust proves true.
Between passes, `prediction` follows the recorded formulas to find the next values, and any circle.
"""
