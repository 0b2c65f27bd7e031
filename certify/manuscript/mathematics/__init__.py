"""Mathematics as people write it, turned into the text of the proof language."""
