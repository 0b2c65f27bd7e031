"""Tables of how a map changes a statistic."""
