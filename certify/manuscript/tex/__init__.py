"""LaTeX as people write it. Nothing is executed, and each token keeps its place."""
