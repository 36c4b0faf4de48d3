"""Seeded random sites, and the check that we show no visitor what stock hides.

`site` says what a site is, and `draw` makes one from a seed. `servers` serves a batch of them, `checks`
visits one, and `reduce` shrinks one that fails.
"""
