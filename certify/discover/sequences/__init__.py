"""Closed forms, asymptotics and limits of numbers that depend on c."""
