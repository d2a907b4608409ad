"""Presenting results: the review document, its words and tables, plots and CSV."""
