"""From parse trees to terms: what each name and each form means in its place."""
