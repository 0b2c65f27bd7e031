"""Link diagrams, and the search for a state with the most circles."""
