"""The measurements as Markdown tables."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from measure import Record, Results
from time_peers import METRICS, NAMES

WORKLOADS = ["school", "cumberland", "swiss", "ages", "waves"]
GROWTH = {"ages": [1, 10, 100], "waves": [1, 10]}
SPEED_UP_SEEDS = {"swiss": 3, "ages": 1}
LABELS = {"kermack": "Kermack", "rstan": "RStan", "stan": "PyStan", "numpyro": "NumPyro"}
BEGIN = "<!-- make bench writes from here -->"
END = "<!-- to here -->"

Source = Callable[[str, str], Record]  # from a program and a workload


def figure(value: float) -> str:
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:g}"


def markdown(rows: Sequence[Sequence[str]]) -> str:
    ruled = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "\n".join("| " + " | ".join(row) + " |" for row in ruled)


def comparison(title: str, source: Source, key: str, scale: float = 1, better: int = 0) -> str:
    """Where `better` is 1 for a rate or -1 for a time, a peer's cell says Kermack's lead."""

    def cell(program: str, workload: str) -> str:
        record, own = source(program, workload), source("kermack", workload)
        if key not in record:
            return str(record.get("failed", "")).splitlines()[0].split(":")[0]
        if program == "kermack" or not better or key not in own:
            return figure(scale * record[key])
        return f"{figure(scale * record[key])} ({figure((own[key] / record[key]) ** better)}x)"

    rows = [[label, *(cell(program, w) for w in WORKLOADS)] for program, label in LABELS.items()]
    return markdown([[title, *WORKLOADS], *rows])


def best_fit(results: Results, program: str, workload: str) -> Record:
    kinds = {"kermack": ["fit"], "stan": ["diagonal"]}.get(program, METRICS)
    fits = [results.get(f"{program}-{workload}-{kind}") for kind in kinds]
    return max(fits, key=lambda fit: fit.get("ess_per_second", 0))


def growth_table(results: Results) -> str:
    rows = [
        ["model", "states", "parameters", "ready, s", "MB", "gradient, ms", "gradient over solve"]
        + ["operations x steps", "ns an operation"]
    ]
    for workload, factors in GROWTH.items():
        for factor in factors:
            found = results.get(f"growth-{workload}-{factor}")
            if "failed" in found:
                continue
            seconds, work = found["gradient_seconds"], found["operations"] * found["steps"]
            size = f"{9 * factor} strata" if workload == "ages" else f"{52 * factor} weeks"
            figures = [found[key] for key in ("states", "parameters", "ready_seconds", "megabytes")]
            figures += [1e3 * seconds, seconds / found["solve_seconds"], work, 1e9 * seconds / work]
            rows.append([f"{workload}, {size}", *map(figure, figures)])
    return markdown(rows)


def further_table(results: Results) -> str:
    swiss = results.get("kermack-swiss-gradient")
    school = results.get("kermack-school-two-cores")
    rows = [["measure", "value"]]
    if "hand_seconds" in swiss:
        ratio = swiss["gradient_seconds"] / swiss["hand_seconds"]
        rows.append(["Swiss gradient: generated code's time over hand-written", figure(ratio)])
    if "whole_seconds" in school:
        rows.append(["school fit with its report on two cores, s", figure(school["whole_seconds"])])
    for workload in SPEED_UP_SEEDS:
        if ratio := results.get(f"kermack-{workload}-speed-up").get("ratio"):
            rows.append([f"{workload} fit: one core's time over two cores'", figure(ratio)])
    if ratio := results.get("kermack-school-ranks").get("ratio"):
        rows.append(["school calibration: one thread's time over two MPI ranks'", figure(ratio)])
    return markdown(rows)


def leads_table(results: Results) -> str:
    titles = {
        "rstan": "RStan's gradient time over Kermack's",
        "stan_form": "Kermack's gradient time: Stan program over `.epi`",
        "stan_ready_seconds": "seconds to the first draw of the Stan program",
    }
    rows = [["timed in turns", *WORKLOADS]]
    for key, title in titles.items():
        found = [results.get(f"leads-{workload}") for workload in WORKLOADS]
        rows.append([title, *(figure(each[key]) if key in each else "not run" for each in found)])
    return markdown(rows)


def versions(results: Results) -> str:
    named = [results.get(f"{peer}-school-gradient").get("version") for peer in NAMES]
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    machine = processor[1] if processor else "an unknown processor"
    return f"Measured on {machine}, beside {'; '.join(filter(None, named))}."


def render(results: Results) -> str:
    def gradient(program: str, workload: str) -> Record:
        return results.get(f"{program}-{workload}-gradient")

    def fit(program: str, workload: str) -> Record:
        return best_fit(results, program, workload)

    parts = [
        versions(results),
        comparison("effective draws a second", fit, "ess_per_second", better=1),
        comparison("seconds, file to summary", fit, "whole_seconds", better=-1),
        comparison("seconds to the first draw", gradient, "ready_seconds", better=-1),
        # Ratios of gradient times come from leads_table alone, whose timings are taken in turns.
        comparison("microseconds a gradient", gradient, "gradient_seconds", 1e6),
        leads_table(results),
        comparison("gradient's error, millionths", gradient, "error", 1e6),
        comparison("gradients an effective draw", fit, "gradients_per_ess", better=-1),
        comparison("peak memory, MB", fit, "megabytes"),
        further_table(results),
        growth_table(results),
    ]
    return "\n\n".join(parts)


def place(page: Path, text: str) -> None:
    before, rest = page.read_text().split(BEGIN)
    page.write_text(f"{before}{BEGIN}\n\n{text}\n\n{END}{rest.split(END)[1]}")
