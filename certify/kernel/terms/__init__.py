"""What can be stated: the forms of terms, their sorts, and statements."""
