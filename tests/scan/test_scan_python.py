"""Python scripts and notebooks that use NAG's package."""

import json

import pytest
from scan.scanning import lines_of, routines, scan, write

OPT = "naginterfaces.library.opt"
CASES = {
    "chapters": (
        "from naginterfaces.library import (\n  glopt,  # opt.nlp1_solve\n  opt as o, quad)\n"
        "c = glopt.bnd_mcs_init()\no.one_var_func(f).x\n",
        {"E05JAF": [4], "E04ABA": [5]},
    ),
    "functions": (
        f"from {OPT} import bounds_bobyqa_func as solve, \\\n  nlp1_solve\nhelp(solve)\n",
        {"E04JCF": [1, 3], f"{OPT}.nlp1_solve": [2]},
    ),
    "packages": (
        f"import os, {OPT}; import naginterfaces.library as ni\n"
        f"{OPT}.bounds_bobyqa_func.__doc__\nni.machine.precision()\nni.opt.__file__\n",
        {"E04JCF": [2], "X02AJF": [3]},
    ),
    "star": (
        f"from {OPT} import *\ndef nlp1_solve(): pass\nbounds_bobyqa_func(nlp1_solve)\n"
        "one_var_func(f)\n",
        {"E04JCF": [3], "E04ABA": [4]},
    ),
    "renamed": (
        "if 1: from naginterfaces import library\ng = library.glopt\ng.bnd_mcs_solve(f)\n",
        {"E05JBF": [3]},
    ),
    "already changed": (
        "import nag_compat as nc\nfrom nag_compat.naginterfaces.library import opt\n"
        "opt.nlp1_solve()\nnc.naginterfaces.library.machine.precision()\nnc.optimize.mcs(f)\n",
        {f"{OPT}.nlp1_solve": [3], "X02AJF": [4]},
    ),
    "strings": (
        "from naginterfaces.library import opt\n'''\nopt.a() \\''' '''; s = 'opt.b() # \\''\n"
        "print(f'opt.c() {{opt.d}} {opt.bounds_bobyqa_func(f).f:.3f}')  # don't opt.e()\n",
        {"E04JCF": [4]},
    ),
    "Python 2": (
        "from naginterfaces.library import machine\nprint 'eps', machine.precision()\n",
        {"X02AJF": [2]},
    ),
    "classes": (
        "from naginterfaces.base import utils\nutils.NagValueError\nutils.FileObjManager.register\n"
        "utils.NagKeyError\n",
        {"naginterfaces.base.utils.nagkeyerror": [4]},
    ),
    "other packages": (
        "# naginterfaces\nimport scipy.optimize as opt\nopt.minimize(f)\nself.opt.x\ne04jcf(f)\n",
        {},
    ),
}


@pytest.mark.parametrize(("source", "expected"), CASES.values(), ids=CASES)
def test_python(tmp_path, source, expected):
    assert lines_of(tmp_path, "fit.py", source) == expected


def test_the_report_ends_with_the_imports_to_change(tmp_path, monkeypatch):
    source = "import os\nfrom naginterfaces.library import opt\nopt.bounds_bobyqa_func(f)\n"
    write(tmp_path, {"old": source, "new.py": source.replace("nagi", "nag_compat.nagi")})
    monkeypatch.chdir(tmp_path)
    outcome = scan("old", "new.py")
    assert outcome.status == 0
    assert outcome.stdout.splitlines()[-3:] == [
        "NAG routines in 2 files: 1 provided.",
        "Import nag_compat.naginterfaces in place of naginterfaces:",
        "    old:2",
    ]


def test_advice_names_python_functions_and_no_companion_is_offered(tmp_path):
    source = (
        "from naginterfaces import base, library\nlibrary.roots.sys_func_easy(f)\n"
        "library.glopt.bnd_pso(f)\nbase.opt.bounds_bobyqa_func(f)\n"
    )
    advice = [entry["replacement"] for entry in routines(tmp_path, {"a.py": source}).values()]
    assert [text.partition(",")[0] for text in advice] == [
        f"{OPT}.bounds_bobyqa_func",
        "glopt.bnd_mcs_solve",
        "HYBRD1 (MINPACK)",
    ]
    assert advice[2].endswith("or scipy.optimize.root")
    assert scan(tmp_path).status == 1


def test_a_script_needs_no_flag_for_a_companion(tmp_path):
    source = f"from {OPT} import bounds_quasi_func_easy"
    entry = routines(tmp_path, {"a.py": source})["E04JYF"]
    assert (entry["status"], entry["needs"]) == ("provided", None)


@pytest.mark.parametrize("indent", [1, None])
def test_a_notebook(tmp_path, indent):
    call = "opt.bounds_bobyqa_func(f)  # \u00e9\n"
    cells = [
        {
            "cell_type": "code",
            "source": "%matplotlib inline\nfrom naginterfaces.library import opt",
        },
        {"cell_type": "markdown", "source": [call, "opt.nlp1_solve(f)"]},
        {"cell_type": "code", "outputs": ["opt.lp_solve(f)"], "source": ["!ls\n", call]},
    ]
    text = json.dumps({"cells": cells}, indent=indent, ensure_ascii=False)
    last = max(number for number, line in enumerate(text.split("\n"), 1) if "bobyqa" in line)
    assert lines_of(tmp_path, "fit.ipynb", text) == {"E04JCF": [last]}


def test_each_of_many_cells_with_one_string_has_its_line(tmp_path):
    cell = {"cell_type": "code", "outputs": ['": ' * 9], "source": "x = 1\nopt.one_var_func(f)"}
    first = {"cell_type": "code", "source": ["from naginterfaces.lib", "rary import opt"]}
    text = json.dumps(
        {"cells": [first, {"cell_type": "code", "source": []}, *[cell] * 3000]}, indent=1
    )
    expected = [number for number, line in enumerate(text.split("\n"), 1) if "one_var" in line]
    assert lines_of(tmp_path, "fit.ipynb", text) == {"E04ABA": expected}


def test_stray_python_leaves_the_status_of_a_compiled_program_alone(tmp_path):
    write(
        tmp_path,
        {
            "a.f90": "call e05jaf(n)\n",
            "broken.ipynb": '{"cells": ["naginterfaces',
            "venv/lib/site-packages/naginterfaces/example.py": CASES["chapters"][0],
        },
    )
    (tmp_path / "gone.py").symlink_to("nowhere")
    outcome = scan(tmp_path)
    assert (outcome.status, outcome.stderr.count("warning")) == (0, 2)
    assert scan(tmp_path / "broken.ipynb").status == scan(tmp_path / "gone.py").status == 2
