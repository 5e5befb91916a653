"""Formats that store a matrix as numbers, not as cells."""
