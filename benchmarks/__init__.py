"""Benchmarks against other tools."""
