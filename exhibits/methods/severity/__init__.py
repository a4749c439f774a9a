"""Claim size distributions, and the limit factors and risk loads that follow from them."""
