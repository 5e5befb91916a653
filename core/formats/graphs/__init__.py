"""Formats that list nodes and edges. Each reader fills a `Document`, which applies the rules they share."""
