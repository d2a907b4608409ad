"""Audits of users' own problems: every engine against the others."""
