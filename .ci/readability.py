"""Hold the source to the rules of readability that ruff has no check for. Prints each breach, and fails on any.

docs/architecture.md gives the rules. Run it from the repository's root, or name another root.
"""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

from radon.complexity import cc_rank, cc_visit_ast

PACKAGES = ("ifrs17", "ledger", "projections", "reports")
WORST_RANK = "C"  # radon's A is best
FILE_PARSERS = Path("ledger/inputs/files")  # a cell of a user's file really can be anything
MOST_LINES_WITH_ANY = 99


def complex_functions(tree: ast.Module) -> Iterator[tuple[int, str]]:
    for block in cc_visit_ast(tree):
        for function in (block, *getattr(block, "closures", ())):
            rank = cc_rank(function.complexity)
            if rank > WORST_RANK:
                yield function.lineno, f"{function.name} ranks {rank} in radon. Split it."


def nested_conditionals(tree: ast.Module) -> Iterator[tuple[int, str]]:
    for outer in ast.walk(tree):
        if isinstance(outer, ast.IfExp) and any(isinstance(node, ast.IfExp) for node in list(ast.walk(outer))[1:]):
            yield outer.lineno, "a conditional expression holds another. Use statements."


def lines_with_any(tree: ast.Module) -> set[int]:
    lines = set()
    for node in ast.walk(tree):
        match node:
            case ast.Name(id="Any") | ast.Attribute(attr="Any") | ast.alias(name="Any"):
                lines.add(node.lineno)
    return lines


def breaches(root: Path) -> Iterator[str]:
    allowed_any = 0
    for path in sorted(path for package in PACKAGES for path in (root / package).rglob("*.py")):
        name = path.relative_to(root)
        tree = ast.parse(path.read_text("utf-8"))
        found = [*complex_functions(tree), *nested_conditionals(tree)]
        if not ast.get_docstring(tree):
            found.append((1, "the module does not open by explaining its concept."))
        if name.is_relative_to(FILE_PARSERS):
            allowed_any += len(lines_with_any(tree))
        else:
            found += [(line, f"Any is only for {FILE_PARSERS}. Name the type.") for line in lines_with_any(tree)]
        for line, breach in sorted(found):
            yield f"{name}:{line}: {breach}"
    if allowed_any > MOST_LINES_WITH_ANY:
        yield f"{FILE_PARSERS}: Any is on {allowed_any} lines, and at most {MOST_LINES_WITH_ANY} are allowed."


if __name__ == "__main__":
    all_breaches = list(breaches(Path(sys.argv[1] if len(sys.argv) > 1 else ".")))
    print("\n".join(all_breaches) or "The source keeps the rules of readability.")
    sys.exit(bool(all_breaches))
