"""Lays out each model with its simulated data and its true posterior, which it computes once."""

import hashlib
import importlib
import inspect
import json
import shutil
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

import numpy as np
import scipy
from marginal import Array, Marginal
from problem import MAKERS, make

HERE = Path(__file__).parent
FAMILIES = ["regular", "tails_and_ridges", "hierarchies", "seasons_and_modes", "epidemics"]
TOOLS = ["marginal", "quadrature", "densities", "problem", "references"]

make_once = cache(make)


@dataclass
class Model:
    inputs: list[Path]
    """The model's file, and then its data."""
    posterior: dict[str, Marginal]

    def arguments(self) -> list[str]:
        """The words that name this model in a command."""
        source, data = self.inputs
        return [str(source), "--data", str(data)] if source.suffix == ".stan" else [str(source)]


def digest(paths: list[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]


def model_files() -> list[str]:
    """Imports the families, which register their models."""
    for family in FAMILIES:
        importlib.import_module(family)
    unpaired = set(MAKERS) ^ {path.name for path in (HERE / "models").iterdir()}
    if unpaired:
        raise LookupError(f"these need both a file in models/ and a posterior: {sorted(unpaired)}")
    return list(MAKERS)


def write_data(columns: dict[str, Array], path: Path) -> None:
    lists = {name: np.asarray(column).tolist() for name, column in columns.items()}
    if path.suffix == ".json":
        path.write_text(json.dumps(lists | {"N": max(map(len, lists.values()), default=0)}))
    else:
        rows = [list(lists), *zip(*lists.values(), strict=True)]
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def prepare(file: str, work: Path) -> Model:
    folder = work / Path(file).stem
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(HERE / "models" / file, folder / file)
    data = folder / ("simulated.json" if file.endswith(".stan") else "simulated.csv")
    code = [Path(inspect.getfile(MAKERS[file])), *(HERE / f"{tool}.py" for tool in TOOLS)]
    stored = folder / f"posterior-{digest(code)}-{np.__version__}-{scipy.__version__}.json"
    if not stored.exists():
        print(f"Computing the posterior of {file}", flush=True)
        problem = make_once(MAKERS[file])
        for outdated in folder.glob("posterior-*"):
            outdated.unlink()
        write_data(problem.columns, data)
        stored.write_text(json.dumps({name: asdict(x) for name, x in problem.posterior.items()}))
    posterior = {name: Marginal(**x) for name, x in json.loads(stored.read_text()).items()}
    return Model([folder / file, data], posterior)
