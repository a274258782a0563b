"""Measures how often the verdict of `kermack fit` is mistaken, on models with known posteriors.

Each fit adds a line to the results file. A later run makes only the fits that the file lacks, or
that another program, model or data set made. judge.py says when a fit counts as wrong.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from fnmatch import fnmatch
from itertools import product
from pathlib import Path

from judge import QUANTILES, Record, errors
from rates import Judged, print_summary
from references import Model, digest, model_files, prepare

METHODS = ["nuts", "metropolis", "laplace", "pathfinder", "advi", "advi-fullrank"]
# The exit status of a method that gives no draws, and says why.
REFUSED = 2

Key = tuple[str, str, int]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--program", type=Path, default=Path("build/kermack"), help="default: %(default)s")
    add("--work", type=Path, default=Path("build/verdicts"), help="default: %(default)s")
    add("--results", type=Path, help="a JSON-lines file; default: results.jsonl in --work")
    add("--models", nargs="+", default=["*"], help="names or patterns, such as 'walk_*'")
    add("--methods", nargs="+", default=METHODS, choices=METHODS)
    add("--seeds", type=int, default=20, help="how many; default: %(default)s")
    add("--first-seed", type=int, default=1, help="default: %(default)s")
    add("--jobs", type=int, default=os.cpu_count(), help="fits at a time, each on one thread")
    add("--timeout", type=float, default=120, help="seconds for one fit; default: %(default)s")
    add("--summarise", action="store_true", help="judge the stored fits, and make no more")
    add("--caught", action="store_true", help="also list the wrong fits that had a finding")
    return parser.parse_args()


def fit(options: argparse.Namespace, model: Model, method: str, seed: int) -> Record:
    began = time.perf_counter()
    with tempfile.TemporaryDirectory() as scratch:
        command = [options.program.absolute(), "fit", *model.arguments(), "--out", f"{scratch}/run"]
        command += ["--method", method, "--seed", str(seed), "--threads", "1", "--json"]
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=options.timeout)
        except subprocess.TimeoutExpired:
            return {"failed": f"stopped after {options.timeout:g} s"}
    if done.returncode == REFUSED:
        return {"verdict": "refused", "findings": [], "evidence": [done.stderr.strip()[:300]]}
    if done.returncode:
        return {"failed": f"exit status {done.returncode}: {done.stderr.strip()[:300]}"}
    printed = json.loads(done.stdout)
    return {
        "verdict": printed["verdict"],
        "findings": [[each["code"], each["severity"]] for each in printed["findings"]],
        "evidence": [each["evidence"] for each in printed["findings"]],
        "summary": {
            row["variable"]: {key: row[key] for key in [*QUANTILES, "ess_bulk", "ess_tail", "rhat"]}
            for row in printed["summary"]
            if row["variable"] in model.posterior
        },
        "approximation": printed["approximation"],
        "gradients": printed["gradients"],
        "seconds": round(time.perf_counter() - began, 3),
    }


def read_results(path: Path) -> dict[Key, Record]:
    """The last line for each fit counts. A line that an interruption cut short is passed over."""
    found = {}
    for line in path.read_text().splitlines() if path.exists() else []:
        try:
            record = json.loads(line)
        except json.JSONDecodeError:
            continue
        found[record["model"], record["method"], record["seed"]] = record
    return found


def make_fits(options: argparse.Namespace, models: dict[str, Model], keys: list[Key]) -> None:
    stored = read_results(options.results)
    program = digest([options.program])

    def stamp(key: Key) -> Record:
        named = dict(zip(("model", "method", "seed"), key, strict=True))
        return named | {"program": program, "inputs": digest(models[key[0]].inputs)}

    def is_done(key: Key) -> bool:
        record = stored.get(key, {})
        return "verdict" in record and stamp(key).items() <= record.items()

    def job(key: Key) -> Record:
        return stamp(key) | fit(options, models[key[0]], key[1], key[2])

    pool = ThreadPoolExecutor(options.jobs)
    pending = [pool.submit(job, key) for key in keys if not is_done(key)]
    try:
        with options.results.open("a") as results:
            for count, future in enumerate(as_completed(pending), 1):
                # The line break comes first, so that a line that was cut short spoils no other.
                print("\n" + json.dumps(future.result()), end="", file=results, flush=True)
                if count % 100 == 0:
                    print(f"{count} of {len(pending)} fits", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)


def summarise(options: argparse.Namespace, models: dict[str, Model], keys: list[Key]) -> bool:
    """Returns whether every fit that was asked for has a verdict or was refused."""
    stored = read_results(options.results)
    inputs = {name: digest(model.inputs) for name, model in models.items()}
    fits = [stored[k] for k in keys if k in stored and stored[k]["inputs"] == inputs[k[0]]]
    judged = [
        Judged(each, errors(each["summary"], models[each["model"]].posterior))
        for each in fits
        if "summary" in each
    ]
    refused = [each for each in fits if each.get("verdict") == "refused"]
    print(f"{len(judged)} of {len(keys)} fits of {len(models)} models have a verdict.")
    for method, model in sorted({(each["method"], each["model"]) for each in refused}):
        print(f"The method {method} refuses {model}.")
    if len({each["program"] for each in fits}) > 1:
        print("They come from more than one build of the program.")
    print()
    print_summary(judged, options.methods, options.caught)
    for each in fits:
        if "failed" in each:
            print(f"\n{each['method']} {each['model']}, seed {each['seed']}: {each['failed']}")
    return len(judged) + len(refused) == len(keys)


def main() -> int:
    options = parse_arguments()
    options.results = options.results or options.work / "results.jsonl"
    files = {Path(file).stem: file for file in model_files()}
    models: dict[str, Model] = {}
    for pattern in options.models:
        names = [name for name in files if fnmatch(name, pattern)]
        if not names:
            sys.exit(f"No model matches {pattern}. The models are {', '.join(files)}.")
        models |= {name: prepare(files[name], options.work) for name in names}
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    # Seeds vary slowest, so that an interrupted run has covered all models and methods alike.
    keys = [(name, method, seed) for seed, name, method in product(seeds, models, options.methods)]
    if not options.summarise:
        make_fits(options, models, keys)
    return 0 if summarise(options, models, keys) else 1


if __name__ == "__main__":
    sys.exit(main())
