"""Realistic problems with invented data, installed as `blife.examples`."""
