"""Territories: their loss costs at current level, experience and relativities, and the pages that follow from them."""
