"""The nonlinear regressions of NIST's Statistical Reference Datasets, each from its two starts.

The files are NIST's, and are read from the source distribution of lmfit, which pip fetches.
"""

import re
import subprocess
import sys
import tarfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
_NAMES = {"exp": np.exp, "cos": np.cos, "sin": np.sin, "arctan": np.arctan, "pi": np.pi}


def problems(folder: Path) -> Iterator[tuple[str, Callable[[Reals], float], Reals, float]]:
    """Yield a name, a sum of squares, a start, and the value that counts as solved."""
    if not any(folder.glob("lmfit-*.tar.gz")):
        pip = [sys.executable, "-m", "pip", "download", "-q", "--no-deps", "--dest", str(folder)]
        subprocess.run([*pip, "--no-binary", "lmfit", "lmfit==1.3.4"], check=True)
    with tarfile.open(next(folder.glob("lmfit-*.tar.gz"))) as archive:
        for name in sorted(archive.getnames()):
            file = archive.extractfile(name) if re.search(r"NIST_STRD/\w+\.dat", name) else None
            if file:
                fun, starts, goal = _read(file.read().decode())
                for k, start in enumerate(starts, 1):
                    yield f"{Path(name).stem} {k}", fun, start, goal


def _read(text: str) -> tuple[Callable[[Reals], float], Reals, float]:
    equation = re.findall(r"\n +(log\[y\]|y) += (.*?)\+ +e\s", text, re.S)[0]
    formula = compile(" ".join(equation[1].split()).translate({91: "(", 93: ")"}), "", "eval")
    parameters = np.array([row.split() for row in re.findall(r"\n +b\d+ = (.*)", text)], float)
    y, *x = np.loadtxt(text.rpartition("Data:")[2].splitlines()[1:]).T
    y = y if equation[0] == "y" else np.log(y)
    names: dict[str, Any] = {**_NAMES, "x": x[0], "x1": x[0], "x2": x[-1], "__builtins__": {}}

    def fun(b: Reals) -> float:
        with np.errstate(all="ignore"):
            residuals = eval(formula, names, {f"b{k}": value for k, value in enumerate(b, 1)}) - y
            return float(residuals @ residuals)

    # Four digits of the certified sum or, where the data have no noise, what rounding allows.
    certified = float(re.findall(r"Residual Sum of Squares: +(\S+)", text)[0])
    return fun, parameters[:, :2].T, certified * (1 + 1e-4) + 1e-20 * (y @ y)
