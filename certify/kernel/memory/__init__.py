"""Finite memory: registers that are states, and terms put into the forms that engines take."""
