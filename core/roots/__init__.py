"""Roots with several delays, where there is no closed form. `rightmost` and `crossing` are the ways in."""
