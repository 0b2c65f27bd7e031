"""`verify`: recheck certificates with the kernel alone."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from certify.commands import HOLDS, REFUTED, Commands, UsageError, manuscripts
from certify.commands.proving import select
from certify.report.terminal.console import Console

if TYPE_CHECKING:
    from certify.certificates.verify import Verified

_EARLIER_SCRIPT = rb"; Each (machine has the table|invariant holds at the start)"


def add_commands(commands: Commands) -> None:
    parser = commands.add(
        "verify", "recheck certificates, and print what they prove", _verify, "--jobs", "--with"
    )
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a certificate, or a folder")
    parser.add_argument(
        "--against",
        action="append",
        default=[],
        metavar="FILE",
        help="demand a certificate for each statement of this proof file, or formula of this"
        " manuscript; may be repeated",
    )
    parser.add_argument(
        "--solver", choices=("z3", "cvc5"), help="also replay the SMT obligations with this solver"
    )
    parser.add_argument(
        "--obligations",
        metavar="DIR",
        help="write the SMT-LIB scripts that are replayed into this folder; implies --solver z3",
    )


def _verify(args: Namespace, console: Console) -> int:
    from certify.certificates.verify import nothing_at, verify_paths
    from certify.report.json.verification import as_json
    from certify.report.terminal.verification import as_text
    from certify.report.verified import Outcome, advised

    paths = [Path(path) for path in args.paths]
    for path in paths:
        if cause := nothing_at(path):
            raise UsageError(f"{path}: {cause}")
    papers = [file for file in args.against if manuscripts.is_manuscript(file)]
    proofs = [file for file in args.against if file not in papers]
    if args.scope and not papers:
        raise UsageError("--with is for a manuscript: name a .tex file after --against")
    demanded = [*select(proofs).statements] if proofs else []
    demanded += manuscripts.demanded(papers, args, console) if papers else []
    with console.progress("checking certificates"):
        checked = advised(verify_paths(paths, jobs=args.jobs))
    replayed = None
    if solver := args.solver or (args.obligations and "z3"):
        checked, obligations = _replay(checked, solver, args.obligations, console)
        replayed = (solver, obligations)
    outcome = Outcome(checked, demanded, replayed)
    if args.json:
        console.json(as_json(outcome))
    else:
        console.lines(as_text(outcome, console.paint))
    return HOLDS if outcome.accepted else REFUTED


def _replay(
    checked: list[Verified], solver: str, folder: str | None, console: Console
) -> tuple[list[Verified], int]:
    """Withdraw each certificate that the solver does not confirm, and count what it does."""
    from certify import outputs
    from certify.certificates.verify import invariants_of
    from certify.kernel.limits import KernelError, Rejected
    from certify.solvers.smt import replay

    kept, obligations, withdrawn = [], 0, set()
    files: dict[Path, bytes] = {}
    with console.progress(f"replaying with {solver}") as show:
        for done, entry in enumerate(checked):  # each comes after those that it uses
            show(f"replaying with {solver}: {done}/{len(checked)} done")
            if entry.result is None:
                kept.append(entry)
                continue
            statement = entry.result.statement
            try:
                if used := next((used for used in statement.uses if used in withdrawn), None):
                    raise Rejected(f"it uses {used.id}, whose certificate is rejected")
                certificate = entry.result.certificate or Path(entry.path).read_bytes()
                scripts = replay(invariants_of(certificate, statement), solver)
                obligations += len(scripts)
                for n, script in enumerate(scripts if folder else (), 1):
                    path = Path(folder or "", f"{entry.path.stem}-{n}.smt2")
                    files[path] = outputs.sealed(script.encode(), ".smt2")
                kept.append(entry)
            except KernelError as error:
                withdrawn.add(statement)
                kept.append(replace(entry, result=None, error=str(error)))
            except ImportError as error:
                raise UsageError(f"--solver {solver} cannot be used: {error}") from error
    for note in outputs.write_files(files, lambda _, old: outputs.by_seal(old, _EARLIER_SCRIPT)):
        console.error(note)
    return kept, obligations
