"""Free replacements for the routines that are not provided."""

import re

from . import linear_algebra
from .extras import BLAS, COMPANION_SHORT_NAMES, CONFIRMED_PAIRS, LAPACK
from .names import PROVIDED, PYTHON_FUNCTIONS, PYTHON_PACKAGE, SHORT_NAMES, is_short_name

# What a program in Fortran or C can call.
_ADVICE = {
    "a00aaf": "nothing: it only prints the library's version",
    "c05adf c05ayf": "ZEROIN (Netlib)",
    "c05agf c05auf": "a search for a sign change, then ZEROIN (Netlib)",
    "c05azf": "ZEROIN (Netlib), for which the loop must become a function",
    "c05nbf c05qbf": "HYBRD1 (MINPACK)",
    "c05ncf c05qcf": "HYBRD (MINPACK)",
    "c05pbf c05rbf": "HYBRJ1 (MINPACK)",
    "c05pcf c05rcf": "HYBRJ (MINPACK)",
    "c06eaf c06ebf c06ecf c06faf c06fbf c06fcf c06paf c06pcf": (
        "FFTPACK or FFTW scaled by 1/SQRT(N); they pack real transforms differently"
    ),
    "d01ahf d01ajf d01atf d01rjf": "DQAGS (QUADPACK)",
    "d01akf": "DQAG (QUADPACK) with KEY = 6",
    "d01auf d01rkf": "DQAG (QUADPACK) with the same KEY",
    "d01alf d01rlf": "DQAGP (QUADPACK)",
    "d01amf d01rmf": "DQAGI (QUADPACK)",
    "d01anf": "DQAWO (QUADPACK)",
    "d01apf": "DQAWS (QUADPACK)",
    "d01aqf": "DQAWC (QUADPACK)",
    "d01asf": "DQAWF (QUADPACK)",
    "d01bdf": "DQNG (QUADPACK)",
    "d01gaf": "DAVINT (SLATEC) or gsl_spline_eval_integ (GSL), which give other digits",
    "d02bbf d02pcf d02pef": "RKSUITE (Netlib)",
    "d02bjf": "DLSODAR (ODEPACK), or RKSUITE (Netlib) if no function's zero ends the integration",
    "d02cjf d02ejf": "DLSODAR (ODEPACK)",
    "e01baf e02baf e02bbf e02bef": "FITPACK (Netlib's dierckx)",
    "e01bef e01bff": "PCHIP (SLATEC)",
    "e04abf": "FMIN (Netlib)",
    "e04cbf e04ccf": "E04JCF, which is provided, for two or more variables, or NLopt's Nelder-Mead",
    "e04cbk e05sxm e05zkf e05zlf": "nothing: it goes with its solver",
    "e04fcf e04fdf e04fyf": "LMDIF1 (MINPACK)",
    "e04gbf e04gdf e04gyf e04gzf": "LMDER1 (MINPACK)",
    "e04jbc e04jyf": "E04JYF, which is provided with --companions, or E04JCF",
    "e04jdf e04jef": "E04JCF, which is provided, for two or more variables",
    "e04dgf e04kdf e04kyf e04kzf": "L-BFGS-B (ACM TOMS 778), or NLopt's L-BFGS",
    "e04mff": "HiGHS",
    "e04ucf e04uff e04wdf": "SLSQP (NLopt), or Ipopt",
    "e04stf e04vhf": "Ipopt",
    "e05kbf": "E05JBF, which is provided and is the same method",
    "e05saf": "E05JBF, which is provided",
    "e05sbf": "NLopt's ISRES",
    "f01adf": "DPOTRF, then DPOTRI (LAPACK)",
    "f02aaf f02abf f02faf": "DSYEV (LAPACK)",
    "f02aff f02agf f02ebf": "DGEEV (LAPACK)",
    "f02wef": "DGESVD (LAPACK)",
    "f04aaf f04arf": "DGESV (LAPACK)",
    "f04atf": "DGESVX (LAPACK)",
    "f04baf": "DGESVX (LAPACK), or DGESV with DGECON",
    "g01amf": "gsl_sort, then gsl_stats_quantile_from_sorted_data (GSL)",
    "g05caf g05saf": "RANDOM_NUMBER or gsl_rng_uniform (GSL), which give other numbers",
    "g05cbf g05ccf g05kff g05kgf": "RANDOM_SEED or gsl_rng_set (GSL)",
    "m01caf": "DLASRT (LAPACK)",
    "s14aaf": "the intrinsic GAMMA (in C, tgamma)",
    "s14abf": "the intrinsic LOG_GAMMA (in C, lgamma)",
    "s15abf": "0.5*ERFC(-X/SQRT(2.0D0))",
    "s15adf": "the intrinsic ERFC (in C, erfc)",
    "s15aef": "the intrinsic ERF (in C, erf)",
    "s17acf": "the intrinsic BESSEL_Y0 (in C, y0)",
    "s17adf": "the intrinsic BESSEL_Y1 (in C, y1)",
    "s17aef": "the intrinsic BESSEL_J0 (in C, j0)",
    "s17aff": "the intrinsic BESSEL_J1 (in C, j1)",
    "x01aaf": "ACOS(-1.0D0)",
    "x05aaf": "the intrinsic DATE_AND_TIME (in C, localtime)",
    "x05baf": "the intrinsic CPU_TIME (in C, clock)",
}

# What a script can call as well. Only these have a long name, by which Python knows them.
_IN_SCIPY = {
    "c05auf": "scipy.optimize.brentq",
    "c05ayf": "scipy.optimize.brentq",
    "c05qbf": "scipy.optimize.root",
    "d01ajf": "scipy.integrate.quad",
    "e04abf": 'scipy.optimize.minimize_scalar with method="bounded"',
    "e04ucf": "scipy.optimize.minimize",
    "e05saf": "scipy.optimize.differential_evolution",
    "e05sbf": "scipy.optimize.differential_evolution",
}

_REPLACEMENTS = {name: advice for names, advice in _ADVICE.items() for name in names.split()}

# What these routines do has not been checked against NAG's documents.
_UNCONFIRMED = """
    c06faf c06fbf c06fcf c06paf c06pcf d01bdf d01rjf d01rlf d01rmf e04cbf e04ccf e04jdf e04jef
    e04kyf e04kzf e04mff e04stf e04vhf e05kbf f01adf f02ebf f02faf f04aaf f04baf g01amf g05caf
    g05cbf g05ccf g05kff g05kgf g05saf s15abf"""

# Long names, without their prefix, and the routines that they stand for.
_CONFIRMED_LONG_NAMES = {
    **{
        long.removeprefix("nagf_"): short
        for long, short in (SHORT_NAMES | COMPANION_SHORT_NAMES).items()
    },
    "glopt_bnd_pso": "e05saf",
    "glopt_nlp_pso": "e05sbf",
    "quad_1d_fin_bad": "d01ajf",
    "roots_contfn_brent": "c05ayf",
    "roots_contfn_brent_interval": "c05auf",
}
_UNCONFIRMED_LONG_NAMES = {
    "close_file": "x04adf",
    "glopt_handle_solve_mcs": "e05kbf",
    "info_impl_details": "a00aaf",
    "machine_model_base": "x02bhf",
    "machine_model_digits": "x02bjf",
    "machine_model_maxexp": "x02blf",
    "machine_model_minexp": "x02bkf",
    "math_pi": "x01aaf",
    "open_file": "x04acf",
    "opt_bounds_qa_no_deriv": "e04jcf",
    "opt_handle_solve_dfno": "e04jdf",
    "opt_nlp1_solve": "e04ucf",
    "opt_uncon_simplex": "e04cbf",
    "quad_dim1_fin_bad": "d01ajf",
}
_LONG_NAMES = _CONFIRMED_LONG_NAMES | _UNCONFIRMED_LONG_NAMES
_LONG_PREFIX = re.compile(rf"nagf?_|nagcpp::|{PYTHON_PACKAGE}\.(?:library|base)\.")
_STANDARD_LONG_NAME = re.compile(r"(?:(blas)_|(lapack)(?:lin|eig)?_)?([a-z0-9]+)")
_IN_PYTHON = {
    short.upper(): long.removeprefix(f"{PYTHON_PACKAGE}.library.")
    for long, short in PYTHON_FUNCTIONS.items()
}
_MARK = " (unconfirmed)"

MODULE_REPLACEMENT = "the module nag_library, which is provided"


def replacement(name: str) -> str | None:
    """Name something free that does the job of a routine, if anything is known to."""
    if name.startswith(f"{PYTHON_PACKAGE}."):
        return _for_python(name)
    return _for_long_name(name) if _LONG_PREFIX.match(name) else _for_short_name(name)


def known_python_functions() -> list[str]:
    """List the functions of NAG's Python package for which there is advice by name."""
    return [f"{PYTHON_PACKAGE}.library.{stem.replace('_', '.', 1)}" for stem in _LONG_NAMES]


def _for_python(name: str) -> str | None:
    twin = name.replace(".base.", ".library.", 1)
    if any(f"{function}.".startswith(f"{twin}.") for function in PYTHON_FUNCTIONS):
        return f"{twin}, which is provided"
    advice = _for_long_name(name)
    return advice and re.sub(r"\w+", lambda word: _IN_PYTHON.get(word[0], word[0]), advice)


def _for_long_name(name: str) -> str | None:
    stem = re.sub(r"::|\.", "_", _LONG_PREFIX.sub("", name, count=1))
    if short := _LONG_NAMES.get(stem):
        advice = _for_short_name(short)
        if name.startswith(PYTHON_PACKAGE) and short in _IN_SCIPY:
            advice = f"{advice}, or {_IN_SCIPY[short]}"
        return _unconfirmed(advice) if stem in _UNCONFIRMED_LONG_NAMES else advice
    if not (standard := _STANDARD_LONG_NAME.fullmatch(stem)):
        return None
    # NAG's BLAS chapter holds many routines of its own.
    in_blas, in_lapack, routine = standard.groups()
    if routine in (BLAS if in_blas else LAPACK if in_lapack else BLAS | LAPACK):
        return linear_algebra.named(routine)
    return _unconfirmed(f"{routine.upper()} (LAPACK)") if in_lapack else None


def _for_short_name(name: str) -> str | None:
    if is_short_name(name) and name.endswith(("a", "c")) and name not in _REPLACEMENTS:
        name = name[:-1] + "f"
    if name in PROVIDED:
        return f"{name.upper()}, which is provided (in C, {name}_ from nag_compat.h)"
    if name in CONFIRMED_PAIRS:
        return linear_algebra.named(CONFIRMED_PAIRS[name])
    if name in linear_algebra.UNCONFIRMED_PAIRS:
        return _unconfirmed(linear_algebra.named(linear_algebra.UNCONFIRMED_PAIRS[name]))
    if name.startswith(("f07", "f08")):
        return "the LAPACK routine that NAG's document names"
    advice = _REPLACEMENTS.get(name)
    return _unconfirmed(advice) if name in _UNCONFIRMED.split() else advice


def _unconfirmed(advice: str | None) -> str | None:
    return advice and advice.removesuffix(_MARK) + _MARK
