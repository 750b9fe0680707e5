"""The standard BLAS or LAPACK routine behind one of NAG's names."""

import re

from .extras import BLAS, LAPACK

# The fourth and fifth letters of a routine in each chapter, and the standard routine that it is.
# These are confirmed by NAG's documents, or follow its published rule for naming drivers.
_CONFIRMED = {
    "f06": """
        ea ddot    ec daxpy   ed dscal   ef dcopy   eg dswap   ej dnrm2   ek dasum   jl idamax
        pa dgemv   pm dger    sa zgemv   ya dgemm   yj dtrsm   yp dsyrk   za zgemm""",
    "f07": """
        aa dgesv   ab dgesvx  ad dgetrf  ae dgetrs  ag dgecon  ah dgerfs  aj dgetri  an zgesv
        ap zgesvx  ar zgetrf  as zgetrs  ba dgbsv   bn zgbsv   br zgbtrf  ca dgtsv   cn zgtsv
        fa dposv   fb dposvx  fd dpotrf  fe dpotrs  fg dpocon  fj dpotri  fn zposv   fr zpotrf
        fs zpotrs  ga dppsv   ha dpbsv   hd dpbtrf  ja dptsv   ma dsysv   md dsytrf  mn zhesv
        pa dspsv""",
    "f08": """
        aa dgels   ae dgeqrf  af dorgqr  ag dormqr  an zgels   bf dgeqp3  fa dsyev   fc dsyevd
        fq zheevd  ka dgelss  kb dgesvd  kp zgesvd  kr zgesdd  nb dgeevx  np zgeevx""",
}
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


def _pairs(tables: dict[str, str]) -> dict[str, str]:
    return {
        f"{chapter}{letters}f": routine
        for chapter, table in tables.items()
        for letters, routine in re.findall(r"(\w+) (\w+)", table)
    }


def named(routine: str) -> str | None:
    """Name a standard routine with its library, or return None if it is not one."""
    library = "BLAS" if routine in BLAS else "LAPACK" if routine in LAPACK else None
    return library and f"{routine.upper()} ({library})"


CONFIRMED_PAIRS = _pairs(_CONFIRMED)
UNCONFIRMED_PAIRS = _pairs(_UNCONFIRMED)
