"""The words around a formula: its sentence, its statement and the conditions in them."""
