"""The standard BLAS or LAPACK routine behind one of NAG's names."""

import re

from .extras import BLAS, LAPACK

# The fourth and fifth letters of a routine in each chapter, and the standard routine that it is
# recalled to be. Without NAG's document to confirm a pair, the name is not provided.
_UNCONFIRMED = {
    "f07": """
        au zgecon  av zgerfs  aw zgetri  bd dgbtrf  be dgbtrs  bs zgbtrs  cd dgttrf  ce dgttrs
        fw zpotri  gd dpptrf  ge dpptrs  gj dpptri  he dpbtrs  me dsytrs  mj dsytri  mr zhetrf
        ms zhetrs  pd dsptrf  pe dsptrs  te dtrtrs  tj dtrtri  ts ztrtrs  tw ztrtri""",
    "f08": """
        as zgeqrf  at zungqr  au zunmqr  ba dgelsy  fb dsyevx  fd dsyevr  fe dsytrd  ff dorgtr
        fn zheev   fp zheevx  fr zheevr  ga dspev   gn zhpev   ha dsbev   ja dstev   je dsteqr
        jf dsterf  jj dstebz  jk dstein  kc dgelsd  kd dgesdd  kn zgelss  kq zgelsd  na dgeev
        ne dgehrd  nh dgebal  nn zgeev   pa dgees   pe dhseqr  pn zgees   sa dsygv   sb dsygvx
        sc dsygvd  sn zhegv   wa dggev   wn zggev   za dgglse""",
}
UNCONFIRMED_PAIRS = {
    f"{chapter}{letters}f": routine
    for chapter, table in _UNCONFIRMED.items()
    for letters, routine in re.findall(r"(\w+) (\w+)", table)
}


def named(routine: str) -> str | None:
    """Name a standard routine with its library, or return None if it is not one."""
    library = "BLAS" if routine in BLAS else "LAPACK" if routine in LAPACK else None
    return library and f"{routine.upper()} ({library})"
