"""Package the extension, with the keywords of today's grammar. It needs certify and npm.

python editors/vscode/package.py [certify.vsix]
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from certify.editor.highlighting import textmate
from certify.version import __version__

HERE = Path(__file__).resolve().parent
VSCE = "@vscode/vsce@3.6.0"


def main() -> None:
    output = Path(sys.argv[1] if sys.argv[1:] else "certify.vsix").resolve()
    npm = shutil.which("npm") or sys.exit("This needs npm, which comes with Node.js 20 or later.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in ("extension.js", "language-configuration.json", "../../LICENSE"):
            shutil.copy(HERE / file, folder)
        manifest = json.loads((HERE / "package.json").read_text("utf-8"))
        (folder / "package.json").write_text(json.dumps(manifest | {"version": __version__}))
        (folder / "proof.tmLanguage.json").write_text(json.dumps(textmate(), indent=2))
        (folder / ".vscodeignore").write_text("**/*.ts\n**/*.md\n**/.package-lock.json\n")
        install = ["install", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"]
        package = ["vsce", "package", "--allow-missing-repository", "--out", str(output)]
        for words in (install, ["exec", "--yes", "--package", VSCE, "--", *package]):
            if code := subprocess.run([npm, *words], cwd=folder).returncode:
                sys.exit(code)


if __name__ == "__main__":
    main()
