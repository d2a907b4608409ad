"""Redundancy allocation for the longest B-life."""
