"""Prints the verdict's error rates by method, and the fits behind them."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from judge import Error, Record

# These findings criticise the model. Any other counts as one about the sampler or the modes, so
# that a new code can only raise the measured rate of false alarms.
MODEL_CODES = {
    "coverage",
    "residual_runs",
    "inseparable",
    "repeats_prior",
    "prior_conflict",
    "outside_expectation",
}


@dataclass
class Judged:
    fit: Record
    errors: list[Error]

    def alarms(self) -> set[str]:
        graver = {code for code, severity in self.fit["findings"] if severity != "note"}
        return graver - MODEL_CODES

    def is_silently_wrong(self) -> bool:
        return bool(self.errors) and self.fit["verdict"] == "ok"

    def is_falsely_unreliable(self) -> bool:
        return not self.errors and self.fit["verdict"] == "unreliable"

    def is_falsely_warned(self) -> bool:
        """A finding that makes the fit `unreliable` counts as a warning too."""
        return not self.errors and bool(self.alarms())


def share(count: int, total: int) -> str:
    return f"{count / total:.1%} ({count} of {total})" if total else "none"


def print_rates(judged: list[Judged], methods: list[str]) -> None:
    print("| method | fits | `ok` but wrong | right but `unreliable` | right but warned |")
    print("| --- | --- | --- | --- | --- |")
    for method in methods:
        fits = [each for each in judged if each.fit["method"] == method]
        ok = sum(each.fit["verdict"] == "ok" for each in fits)
        right = sum(not each.errors for each in fits)
        cells = [
            share(sum(map(Judged.is_silently_wrong, fits)), ok),
            share(sum(map(Judged.is_falsely_unreliable, fits)), right),
            share(sum(map(Judged.is_falsely_warned, fits)), right),
        ]
        print(f"| {method} | {len(fits)} | {' | '.join(cells)} |")


def print_fits(title: str, judged: list[Judged], chosen: Callable[[Judged], bool]) -> None:
    """Prints a line for each model and method, with the commonest findings and the worst errors."""
    pairs = defaultdict(list)
    for each in filter(chosen, judged):
        pairs[each.fit["method"], each.fit["model"]].append(each)
    if pairs:
        print(f"\n{title}")
    for (method, model), fits in sorted(pairs.items()):
        seeds = ",".join(str(seed) for seed in sorted(each.fit["seed"] for each in fits))
        codes = Counter(code for each in fits for code in sorted(each.alarms()))
        errors = sorted((error for each in fits for error in each.errors), key=lambda e: abs(e.sds))
        worst = {error.quantity: error.sds for error in errors}
        largest = sorted(worst, key=lambda quantity: -abs(worst[quantity]))[:3]
        details = [f"{code} x{count}" for code, count in codes.most_common()]
        details += [f"{quantity} {worst[quantity]:+.2f} sd" for quantity in largest]
        print(f"  {method} {model}, seeds {seeds}: {'; '.join(details)}")


def print_summary(judged: list[Judged], methods: list[str], caught: bool) -> None:
    print_rates(judged, methods)
    print_fits("Wrong, with the verdict `ok`:", judged, Judged.is_silently_wrong)
    print_fits("Right, with the verdict `unreliable`:", judged, Judged.is_falsely_unreliable)
    print_fits(
        "Right, with a warning on the sampler or modes:",
        judged,
        lambda each: each.is_falsely_warned() and not each.is_falsely_unreliable(),
    )
    print_fits(
        "Wrong, with a warning on the model alone:",
        judged,
        lambda each: bool(each.errors) and each.fit["verdict"] != "ok" and not each.alarms(),
    )
    if caught:
        print_fits("Wrong, and said so:", judged, lambda each: bool(each.errors and each.alarms()))
