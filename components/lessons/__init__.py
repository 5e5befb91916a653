"""Lessons in the page: those that ship with it, the card that shows one, and its requests."""
