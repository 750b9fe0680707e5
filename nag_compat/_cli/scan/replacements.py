"""Free replacements for the routines that are not provided."""

import re

from .names import PROVIDED, SHORT_NAMES, is_short_name

_ADVICE = {
    "a00aaf": "nothing: it only prints the library's version",
    "c05adf c05agf c05auf c05ayf c05azf": "ZEROIN (Netlib), or scipy.optimize.brentq",
    "c05nbf c05qbf": "HYBRD1 (MINPACK), or scipy.optimize.root",
    "c05ncf c05qcf": "HYBRD (MINPACK), or scipy.optimize.root",
    "c05pbf c05rbf": "HYBRJ1 (MINPACK), or scipy.optimize.root",
    "c05pcf c05rcf": "HYBRJ (MINPACK), or scipy.optimize.root",
    "c06eaf c06ebf c06ecf c06faf c06fbf c06fcf c06paf c06pcf": "FFTPACK or FFTW, or scipy.fft",
    "d01ahf d01ajf d01atf d01rjf": "DQAGS (QUADPACK), or scipy.integrate.quad",
    "d01akf d01auf d01rkf": "DQAG (QUADPACK) with KEY = 6",
    "d01alf d01rlf": "DQAGP (QUADPACK), or scipy.integrate.quad with points",
    "d01amf d01rmf": "DQAGI (QUADPACK), or scipy.integrate.quad",
    "d01anf": "DQAWO (QUADPACK)",
    "d01apf": "DQAWS (QUADPACK)",
    "d01aqf": "DQAWC (QUADPACK)",
    "d01asf": "DQAWF (QUADPACK)",
    "d01bdf": "DQNG (QUADPACK)",
    "d02bbf d02bjf d02pcf d02pef": "RKSUITE (Netlib), or scipy.integrate.solve_ivp",
    "d02cjf d02ejf": "DLSODAR (ODEPACK), or scipy.integrate.solve_ivp",
    "e01baf e02baf e02bbf e02bef": "FITPACK (Netlib's dierckx), or scipy.interpolate",
    "e01bef e01bff": "PCHIP (SLATEC), or scipy.interpolate.PchipInterpolator",
    "e04abf": "FMIN (Netlib), or scipy.optimize.minimize_scalar",
    "e04cbf e04ccf": "E04JCF, which is provided, or NLopt's Nelder-Mead",
    "e04fcf e04fdf e04fyf": "LMDIF1 (MINPACK), or scipy.optimize.least_squares",
    "e04gbf e04gdf e04gyf e04gzf": "LMDER1 (MINPACK), or scipy.optimize.least_squares",
    "e04jaf e04jyf e04jdf e04jef": "E04JCF, which is provided and needs no derivatives either",
    "e04dgf e04kdf e04kyf e04kzf": "L-BFGS-B, which is also a method of scipy.optimize.minimize",
    "e04mff": "HiGHS, or scipy.optimize.linprog",
    "e04ucf e04uff e04wdf": "SLSQP (in NLopt and SciPy), or Ipopt",
    "e04stf e04vhf": "Ipopt",
    "e05kbf": "E05JBF, which is provided and is the same method",
    "e05saf": "E05JBF, which is provided, or scipy.optimize.differential_evolution",
    "e05sbf": "NLopt's ISRES, or scipy.optimize.differential_evolution",
    "f04aaf f04arf f04atf f04baf": "DGESV (LAPACK)",
    "f02aaf f02abf f02faf": "DSYEV (LAPACK)",
    "f02aff f02agf f02ebf": "DGEEV (LAPACK)",
    "f02wef": "DGESVD (LAPACK)",
    "g05caf g05saf": "the intrinsic RANDOM_NUMBER, which gives other numbers",
    "g05cbf g05ccf g05kff g05kgf": "the intrinsic RANDOM_SEED",
    "m01caf": "DLASRT (LAPACK)",
    "s14aaf": "the intrinsic GAMMA",
    "s14abf": "the intrinsic LOG_GAMMA",
    "s15abf": "0.5*ERFC(-X/SQRT(2.0D0))",
    "s15adf": "the intrinsic ERFC",
    "s15aef": "the intrinsic ERF",
    "s17acf": "the intrinsic BESSEL_Y0",
    "s17adf": "the intrinsic BESSEL_Y1",
    "s17aef": "the intrinsic BESSEL_J0",
    "s17aff": "the intrinsic BESSEL_J1",
    "x01aaf": "ACOS(-1.0D0)",
    "x05aaf": "the intrinsic DATE_AND_TIME",
    "x05baf": "the intrinsic CPU_TIME",
}

# The fourth and fifth letters of a routine in each chapter, and the standard routine that it is.
_LINEAR_ALGEBRA = {
    ("f06", "BLAS"): """
        ea ddot    ec daxpy   ed dscal   ef dcopy   eg dswap   ej dnrm2   ek dasum   jl idamax
        pa dgemv   pm dger    sa zgemv   ya dgemm   yj dtrsm   yp dsyrk   za zgemm""",
    ("f07", "LAPACK"): """
        aa dgesv   ab dgesvx  ad dgetrf  ae dgetrs  ag dgecon  ah dgerfs  aj dgetri
        an zgesv   ap zgesvx  ar zgetrf  as zgetrs  au zgecon  av zgerfs  aw zgetri
        ba dgbsv   bd dgbtrf  be dgbtrs  bn zgbsv   br zgbtrf  bs zgbtrs
        ca dgtsv   cd dgttrf  ce dgttrs  cn zgtsv
        fa dposv   fb dposvx  fd dpotrf  fe dpotrs  fg dpocon  fj dpotri
        fn zposv   fr zpotrf  fs zpotrs  fw zpotri
        ga dppsv   gd dpptrf  ge dpptrs  gj dpptri  ha dpbsv   hd dpbtrf  he dpbtrs  ja dptsv
        ma dsysv   md dsytrf  me dsytrs  mj dsytri  mn zhesv   mr zhetrf  ms zhetrs
        pa dspsv   pd dsptrf  pe dsptrs  te dtrtrs  tj dtrtri  ts ztrtrs  tw ztrtri""",
    ("f08", "LAPACK"): """
        aa dgels   ae dgeqrf  af dorgqr  ag dormqr  an zgels   as zgeqrf  at zungqr  au zunmqr
        ba dgelsy  bf dgeqp3  fa dsyev   fb dsyevx  fc dsyevd  fd dsyevr  fe dsytrd  ff dorgtr
        fn zheev   fp zheevx  fq zheevd  fr zheevr  ga dspev   gn zhpev   ha dsbev
        ja dstev   je dsteqr  jf dsterf  jj dstebz  jk dstein
        ka dgelss  kb dgesvd  kc dgelsd  kd dgesdd  kn zgelss  kp zgesvd  kq zgelsd  kr zgesdd
        na dgeev   nb dgeevx  ne dgehrd  nh dgebal  nn zgeev   np zgeevx  pa dgees   pe dhseqr
        pn zgees   sa dsygv   sb dsygvx  sc dsygvd  sn zhegv   wa dggev   wn zggev   za dgglse""",
}

_REPLACEMENTS = {name: advice for names, advice in _ADVICE.items() for name in names.split()} | {
    f"{chapter}{letters}f": f"{routine.upper()} ({library})"
    for (chapter, library), table in _LINEAR_ALGEBRA.items()
    for letters, routine in re.findall(r"(\w+) (\w+)", table)
}

# Long names that are not provided, without their prefix, and the routines that they stand for.
_LONG_NAMES = {long.removeprefix("nagf_"): short for long, short in SHORT_NAMES.items()} | {
    "opt_bounds_qa_no_deriv": "e04jcf",
    "glopt_handle_solve_mcs": "e05kbf",
    "glopt_bnd_pso": "e05saf",
    "glopt_nlp_pso": "e05sbf",
    "info_impl_details": "a00aaf",
    "machine_model_base": "x02bhf",
    "machine_model_digits": "x02bjf",
    "machine_model_minexp": "x02bkf",
    "machine_model_maxexp": "x02blf",
    "math_pi": "x01aaf",
    "open_file": "x04acf",
    "close_file": "x04adf",
    "opt_bounds_quasi_func_easy": "e04jyf",
    "opt_one_var_func": "e04abf",
    "quad_1d_fin_bad": "d01ajf",
    "quad_dim1_fin_bad": "d01ajf",
    "roots_sys_func_easy": "c05qbf",
}
_LONG_PREFIX = re.compile(r"nagf?_|nagcpp::")
_STANDARD_LONG_NAME = re.compile(r"(lapack|blas)(?:lin|eig)?_(\w+)")
_STANDARD_NAME = re.compile(r"i?[sdcz][a-z][a-z0-9]{2,5}")

MODULE_REPLACEMENT = "the module nag_library, which is provided"


def replacement(name: str) -> str | None:
    """Name something free that does the job of a routine, if anything is known to."""
    if prefix := _LONG_PREFIX.match(name):
        stem = name[prefix.end() :].replace("::", "_")
        if standard := _STANDARD_LONG_NAME.fullmatch(stem):
            return f"{standard[2].upper()} ({standard[1].upper()})"
        name = _LONG_NAMES.get(stem, name)
    elif not is_short_name(name) and _STANDARD_NAME.fullmatch(name):
        return f"{name.upper()} (BLAS or LAPACK), declared EXTERNAL"
    if is_short_name(name) and name.endswith(("a", "c")):
        name = name[:-1] + "f"
    if name in PROVIDED:
        return f"{name.upper()}, which is provided (in C, {name}_ from nag_compat.h)"
    if name.startswith(("f07", "f08")):
        return _REPLACEMENTS.get(name, "the LAPACK routine that NAG's document names")
    return _REPLACEMENTS.get(name)
