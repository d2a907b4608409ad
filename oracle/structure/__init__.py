"""Block diagrams, from the blocks as they were typed. The model's decision diagrams are not used.

| module      | job                                                                            |
|-------------|--------------------------------------------------------------------------------|
| `logic`     | structure functions, and what is left of one when a member's state is known    |
| `factoring` | pivotal decomposition, which turns a function into sums of products            |
| `stages`    | a design as independent stages in series, each a mix or a wired group of mixes |
| `screening` | the losses of many designs' wired stages, in floats                            |
| `lifetimes` | the system's failure time from its subsystems'. It uses none of the others     |
"""
