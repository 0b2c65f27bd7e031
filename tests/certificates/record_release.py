"""Add to the list of what releases have bundled: `python record_release.py FOLDER`.

FOLDER holds what `certify all` wrote in the release.
"""

import sys
from pathlib import Path

from certify.certificates import certificate
from certify.kernel.terms import lang
from certify.library.releases import RELEASED, fingerprint


def statements_in(folder):
    """Read, and not checked."""
    documents = (certificate.read(path.read_bytes()) for path in Path(folder).rglob("*.json"))
    by_digest = {certificate.stated_digest(document): document for document in documents}
    statements = {}

    def find(name, digest):
        if digest not in statements:
            statements[digest] = certificate.statement_of(by_digest[digest], find)
        return statements[digest]

    return [find("", digest) for digest in by_digest]


def fingerprints(folder):
    statements = statements_in(folder)
    terms = [statement.steps for statement in statements]
    seen = set(terms)
    for term in terms:
        terms += set(term.children) - seen
        seen.update(term.children)
    definitions = [term for term in seen if isinstance(term, lang.Def)]
    return set(map(fingerprint, [*statements, *definitions]))


if __name__ == "__main__":
    lines = set(RELEASED.read_text("utf-8").splitlines()) | fingerprints(sys.argv[1])
    RELEASED.write_text("".join(f"{line}\n" for line in sorted(lines)), "utf-8", newline="\n")
