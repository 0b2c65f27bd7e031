"""What a term means, by direct evaluation; and when it has a value."""
