"""Run the shell examples of the README and the docs that call ``zhegalkin``.

In a ``console`` block, output shown under a command must match, with ``...`` for any text.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from qiskit_zhegalkin.cli.source import EXAMPLES

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CALL = re.compile(r"(?:^|&& )(?:\S*/)?(?:zhegalkin|python3? -m qiskit_zhegalkin) (.*)")


def shell_examples(page):
    """Yield the arguments of each call, and the output shown for it."""
    text = page.read_text(encoding="utf-8").replace("\\\n", " ")
    for language, block in re.findall(r"^```(console|sh|shell|bash)\n(.*?)^```", text, re.M | re.S):
        entries = (
            re.split(r"^\$ ", block, flags=re.M) if language == "console" else block.split("\n")
        )
        for entry in entries:
            line, _, shown = entry.partition("\n")
            if call := CALL.search(line):
                yield shlex.split(call[1], comments=True), shown


def needs_an_account(arguments):
    backend = arguments[arguments.index("--backend") + 1] if "--backend" in arguments else "fake"
    return arguments[0] == "result" or not backend.lower().startswith(("fake", "aer"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(shell_examples(page))], ids=lambda page: page.name
)
def test_shell_examples(zhegalkin, page):
    shutil.copytree(EXAMPLES, "qiskit_zhegalkin/examples")
    for arguments, shown in shell_examples(page):
        if needs_an_account(arguments):
            continue
        status, out, err = zhegalkin(*arguments)
        expected = 2 if "zhegalkin: error" in shown else 1 if "Not exact" in shown else 0
        assert status == expected, (arguments, err)
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        matches = (
            doctest.OutputChecker().check_output(shown, got, flags) for got in (out, err + out)
        )
        assert not shown.strip() or any(matches), (arguments, err + out)


def test_the_command_page_has_examples():
    assert len(list(shell_examples(ROOT / "docs" / "command.md"))) >= 8
