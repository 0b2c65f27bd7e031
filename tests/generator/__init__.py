"""Random claims, grown from the sorts of the terms and from the idioms of the grammar.

In the order in which an example passes through them:

    grammar     every form and idiom, the places inside it, and what each place may hold
    habits      what authors usually write in a place; this keeps most claims inside the method
    growing     a random term, perhaps with a given form in a given place
    idioms      what a term with idioms means, as a term of the oracle
    tuning      changes that make a claim true at small sizes, or nearly true
    axioms      statements that give an invariant, with models of them
    rewriting   other terms that mean the same
    writing     the text of a term, in a random style
    examples    all that, from one seed
    trials      an example put to certify, and the answer held against the oracle
    shrinking   a smaller example with the same disagreement

Of certify, all but `trials` use only the table `FORMS`.
"""
