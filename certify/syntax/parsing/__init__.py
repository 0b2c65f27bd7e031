"""From plain text to parse trees, by the grammar in grammar/proof.lark."""
