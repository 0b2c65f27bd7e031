"""What runs in a worker: from the text of a file, and the proofs done so far, to its report."""
