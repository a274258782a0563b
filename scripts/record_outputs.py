"""Records what every command writes for the examples, with times left out.

A change that should alter no result must leave the record as it was:

    record_outputs.py OLD/kermack /tmp/before
    record_outputs.py build/kermack /tmp/after
    diff -r /tmp/before /tmp/after

Run it from the project's root. It also covers the workloads of ../shared, if they are there.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

METHODS = ["metropolis", "laplace", "pathfinder", "advi", "advi-fullrank"]
BRIEF = "--chains 2 --warmup 60 --draws 100"

# A time, or a size or checksum of a file that holds one.
TIMES = re.compile(
    r'"(?:seconds|bytes|crc32)": ?[\d.e+-]+|>seconds</td><td[^>]*>[\d.,]+'
    r"|[\d.e+-]+ (?:seconds|ms|s|µs)\b|under a second"
)


def commands(root: Path) -> Iterator[str]:
    """Each command runs in one scratch folder, so it can read what the earlier ones wrote."""
    school = root / "examples/school/model.epi"
    yield from ["--help", "fit --help", "predict --help", "init starter", "check missing.epi"]
    yield f"fit {school} --out school"
    for method in METHODS:
        yield f"fit {school} --method {method} --draws 250 --out {method} --json"
    yield f"optimize {school} --profile --out optimum"
    yield f"gradient {school} --at optimum/estimate.json"
    yield f"recover {school} --draws 200 --out recovered"
    yield f"calibrate {school} --replicates 10 --out calibrated"
    yield "resume recovered --draws 300"
    yield "compare school laplace --out compared"
    yield "compare metropolis --future --from 1978-02-02 --out future"
    yield "predict school --until 1978-03-01 --set beta=1 --from 1978-01-26 --draws 100"
    yield from ["summary school --json", "report school", "export school --help"]
    for truth in sorted(root.glob("examples/*/truth.json")):
        model = truth.with_name("model.epi")
        name = f"example-{model.parent.name}"
        yield f"check {model}"
        yield f"simulate {model} --out {name}.csv --observations {name}-observed"
        yield f"prior {model} --draws 100 --out {name}-prior"
        yield f"fit {model} {BRIEF} --out {name}"
        yield f"predict {name} --draws 40 --out {name}-ahead --json"
    shared = root.parent / "shared"
    for folder in sorted(shared.glob("workloads/*/point.json")):
        yield f"check {folder.parent}/model.epi --json"
        yield f"gradient {folder.parent}/model.epi --at {folder}"
    for program in sorted(shared.glob("workloads/school/model.stan")):
        given = f"{program} --data {program.parent}/data.json"
        yield from [
            f"check {given}",
            f"fit {given} --out stan",
            f"optimize {given} --out stan-mode",
        ]
        yield from ["report stan", f"prior {given} --out refused"]
    for drawing in sorted(shared.glob("data/*.stmx")):
        yield from [f"import {drawing} --out imported.epi", f"simulate {drawing} --out drawn.csv"]


def main() -> None:
    program, record = (Path(each).resolve() for each in sys.argv[1:3])
    root = Path.cwd()
    record.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        printed = []
        for command in commands(root):
            done = subprocess.run(
                [program, *command.split()], cwd=scratch, capture_output=True, text=True
            )
            printed.append(f"$ {command}\n{done.stdout}{done.stderr}exit {done.returncode}\n")
        Path(scratch, "printed.txt").write_text("".join(printed))
        for file in Path(scratch).rglob("*"):
            if file.is_dir() or file.name == "checkpoint.bin":
                continue
            text = TIMES.sub("TIME", file.read_text(errors="replace"))
            for place in scratch, str(root), str(root.parent):
                text = text.replace(place, "")
            copy = record / file.relative_to(scratch)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_text(text)


if __name__ == "__main__":
    main()
