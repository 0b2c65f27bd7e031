"""From bytes to plain text with positions: encodings, pasted LaTeX, fonts and accents."""
