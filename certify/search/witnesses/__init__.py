"""One search for each kind of witness, and for the least place where there is none."""
