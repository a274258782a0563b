"""Checks that a folder of src/ includes only the folders before it in CMakeLists.txt.

Usage: check_includes.py [ROOT]
"""

import re
import sys
from pathlib import Path

# These parts of one library depend one way too.
PARTS = {"model": ["spec", "prior", "compile", "simulate"]}


def layers(root: Path) -> list[str]:
    listed = re.search(r"foreach\(folder ([^)]*)\)", (root / "CMakeLists.txt").read_text())
    if listed is None:
        sys.exit("CMakeLists.txt does not list the folders")
    found = []
    for folder in listed[1].split():
        found += [f"{folder}/{part}" for part in PARTS.get(folder, [])] or [folder]
    return found


def faults(root: Path) -> list[str]:
    order = layers(root)

    def layer_of(path: str) -> int | None:
        return next((i for i, folder in enumerate(order) if path.startswith(folder + "/")), None)

    found = []
    for file in sorted((root / "src").rglob("*.[ch]pp")):
        own = layer_of(file.relative_to(root / "src").as_posix())
        shown = file.relative_to(root)
        if own is None:
            found.append(f"{shown}: its folder is not listed in CMakeLists.txt")
            continue
        for number, line in enumerate(file.read_text().splitlines(), 1):
            included = re.match(r'#include "(.*)"', line)
            other = layer_of(included[1]) if included else None
            if other is not None and other > own:
                found.append(f"{shown}:{number}: {order[own]} may not include {order[other]}")
    return found


def main() -> int:
    found = faults(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
    for fault in found:
        print(fault)
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
