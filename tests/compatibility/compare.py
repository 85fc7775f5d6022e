"""Record what a source tree gives, and compare it, to the last digit, with what another gave.

The tree is whichever `import ifrs17` finds. From the repository's root, with the older release checked out in OLD:

    PYTHONPATH=OLD:tests python -P -m compatibility.compare record /tmp/before --quick
    PYTHONPATH=.:tests python -P -m compatibility.compare record /tmp/after --quick --against /tmp/before

`diff -r` on the two folders then shows everything.
"""

import argparse
import difflib
import fnmatch
import os
import sys
from pathlib import Path

from compatibility import recorder

EVERYDAY = ("journal", "balances", "income", "statements", "notes", "explanations")
# Three seeds in a row use every model and every input table.
QUICK = {
    "random-01": (*EVERYDAY, "general_ledger", "inputs"),
    "random-02": (*EVERYDAY, "outlook", "verification"),
    "random-03": (*EVERYDAY, "outlook", "trail"),
    "demo": ("command_line", "french_pack"),
    "actuarial": (),
}
LINES_SHOWN, SECTIONS_SHOWN, CHARACTERS_SHOWN = 3, 8, 240


def chosen(options):
    """The sections wanted of each book; None is all of them."""
    plan = dict(QUICK) if options.quick else dict.fromkeys(recorder.NAMES)
    if options.only:
        plan = {name: plan[name] for pattern in options.only for name in fnmatch.filter(plan, pattern)}
    if options.events_only:
        plan = {name: () for name in plan if name in recorder.BOOKS}
    if options.sections:
        plan = dict.fromkeys(plan, options.sections)
    return plan


def record_into(folder, name, wanted):
    (folder / name).mkdir(parents=True, exist_ok=True)
    for stale in (folder / name).glob("*.txt"):
        stale.unlink()
    for section, text in recorder.record(name, wanted).items():
        (folder / name / f"{section}.txt").write_text(text, "utf-8")


def first_differences(before, after):
    """The first lines that differ, each cut to the place where it does, under the call that gave them."""
    old, new = before.splitlines(), after.splitlines()
    if recorder.CRASHED in after:
        return ["  " + line for line in new[-12:]]
    same = len(os.path.commonprefix([old, new]))
    calls = [line for line in old[:same] if line.startswith((">>> ", "$ ", "GET "))]
    shown = [f"  line {same + 1}, after {calls[-1][:CHARACTERS_SHOWN] if calls else 'the start'}"]
    old, new = old[same : same + 50], new[same : same + 50]
    _, _, old_end, _, new_end = difflib.SequenceMatcher(None, old, new, autojunk=False).get_opcodes()[0]
    start = max(0, len(os.path.commonprefix(old[:1] + new[:1])) - CHARACTERS_SHOWN // 2) if old and new else 0
    for sign, lines in (("-", old[:old_end]), ("+", new[:new_end])):
        for line in lines[:LINES_SHOWN]:
            opening = f"{line[:60]} ... " if start else ""
            shown.append(f"  {sign} {opening}{line[start : start + CHARACTERS_SHOWN]}")
    return shown


def differing_sections(before, after, name):
    """Each section recorded in `after` that is not the same in `before`, in the order of recording."""
    for path in sorted((after / name).glob("*.txt"), key=lambda path: (path.stem not in ("commands", "events"), path)):
        twin = before / name / path.name
        old, new = twin.read_text("utf-8") if twin.exists() else "", path.read_text("utf-8")
        if old != new:
            yield f"{name}/{path.name}", old, new


def report(differences):
    count = 0
    for count, (section, old, new) in enumerate(differences, 1):
        details = first_differences(old, new) if count <= SECTIONS_SHOWN else []
        print(f"DIFFERS {section}", *details, sep="\n", flush=True)
    print(f"{count} sections differ." if count else "Identical.")
    return int(count > 0)


def parser():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    record = commands.add_parser("record", help="Record the tree into a folder")
    record.add_argument("folder", type=Path)
    record.add_argument("--against", type=Path, metavar="FOLDER", help="Compare each book as it is recorded")
    record.add_argument("--quick", action="store_true", help="A few books that use every model and table")
    record.add_argument("--events-only", action="store_true", help="Commands and stored events, and no reports")
    record.add_argument("--only", nargs="+", action="extend", metavar="BOOK", help="Names, or patterns: 'random-0*'")
    record.add_argument("--sections", nargs="+", action="extend", choices=list(recorder.reports_of("demo")))
    diff = commands.add_parser("diff", help="Compare what the second folder holds with the first")
    diff.add_argument("against", type=Path)
    diff.add_argument("folder", type=Path)
    return parser


def main(arguments=None):
    options = parser().parse_args(arguments)
    if options.command == "record":
        plan = chosen(options)
    else:
        plan = dict.fromkeys(sorted(path.name for path in options.folder.iterdir()))
    if not plan:
        sys.exit(f"No book was chosen. There are: {', '.join(recorder.NAMES)}.")

    def differences():
        for name, wanted in plan.items():
            if options.command == "record":
                record_into(options.folder, name, wanted)
            if options.against:
                yield from differing_sections(options.against, options.folder, name)

    if options.against:
        return report(differences())
    return len(list(differences()))


if __name__ == "__main__":
    sys.exit(main())
