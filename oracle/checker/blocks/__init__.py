"""What only a certificate of format 2 needs. None of it is loaded for a problem without blocks.

`reader` parses. `diagrams` and `system` turn the blocks into one decision diagram, and `structure`
checks the certificate's modules and any relaxation against it. `evaluation` gives a design's
unreliability. `listing` finds a module's candidates, by the search in `states`, with its `merging`,
under the `bounds`, which are `staircases`.
"""
