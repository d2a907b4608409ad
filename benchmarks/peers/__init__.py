"""The other tools, each set up to solve a `Problem` of Weibull parts for the longest life."""
