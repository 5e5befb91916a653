"""Lessons: their file format, their texts, and the formulas that fill those in."""
