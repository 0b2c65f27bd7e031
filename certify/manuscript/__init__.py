"""A manuscript in LaTeX, turned into claims of the proof language and decided.

    tex/          the files to a tree, and each formula to atoms
    prose/        the tree to sentences, and what those say about each formula
    mathematics/  atoms to the text of claims
    reading/      all that together: `document.read` gives the formulas, and proves nothing
    deciding.py   a formula to its verdict, by the parser and the kernel

The reading is trusted, as the parser is. Whatever could be read in two ways is left unread.
"""
