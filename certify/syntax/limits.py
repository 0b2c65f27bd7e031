"""Bounds on what the front end reads, well above real use. The kernel has its own."""

from certify.kernel import limits as kernel

FILE_BYTES = 1_000_000  # of a proof file, or characters of a text
TOKENS = 100_000  # names, numbers and signs in one file
NESTING = kernel.DEPTH  # levels of one expression; each operator of a long sum is a level
DIGITS = 1_000  # of a number as written
NAME_LENGTH = 80  # of a definition or a variable
RUN = kernel.RUN  # items of a pattern or tuple, and entries that its runs demand
MODULUS = 10_000  # of a fold or of `%`
EXPONENT = 100_000  # a constant exponent
ROOT = 100  # n in root(a, n)
BINOMIAL = 100  # k in binomial(n, k)
DETERMINANT = 6  # rows
INDEXED = 24  # terms of a sum over indexed constants
VARIABLES = 100  # of a fold or a map case
RANGE = 1_000  # characters after `for`, the statement's and the claim's together
RANGES = 200_000  # the same, added up over the claims of a file
CLAIMS = 5_000  # in one file
ERRORS = 50  # reported for one file
IMPORT_DEPTH = 30  # files in a chain of imports
