C     A Fortran 77 caller, with no module and no explicit interface.
      PROGRAM LEGACY
      INTEGER N, LCOMM
      PARAMETER (N=2, LCOMM=100)
      DOUBLE PRECISION X(N), BL(N), BU(N), LIST(N,3), COMM(LCOMM), F,
     +                 RUSER(1), X02AJF
      INTEGER NUMPTS(N), INITPT(N), IUSER(1), NF, IFAIL, E05JHF
      EXTERNAL E04JCF, E04JCP, E05JAF, E05JBF, E05JBK, E05JDF, E05JHF,
     +         X02AJF, LOCAL, GLOBAL
      DATA X /-1.2D0, 1D0/, BL /2*-5D0/, BU /2*5D0/
      IFAIL = 0
      CALL E04JCF(LOCAL, N, 5, X, BL, BU, 0.5D0, 1D-6, E04JCP, 500, F,
     +            NF, IUSER, RUSER, IFAIL)
      WRITE (6,10) X, F
      CALL E05JAF(N, COMM, LCOMM, IFAIL)
      CALL E05JDF('Function Evaluations Limit = 5000', COMM, LCOMM,
     +            IFAIL)
      BL(1) = -2D0
      BL(2) = -1.5D0
      BU(1) = 2.5D0
      BU(2) = 3D0
      CALL E05JBF(N, GLOBAL, 0, 0, BL, BU, 3, LIST, NUMPTS, INITPT,
     +            E05JBK, X, F, COMM, LCOMM, IUSER, RUSER, IFAIL)
      WRITE (6,10) X, F
      NF = E05JHF('Function Evaluations Limit', COMM, LCOMM, IFAIL)
      WRITE (6,10) X02AJF(), DBLE(NF)
   10 FORMAT (1P, 3E26.17E3)
      END

      SUBROUTINE LOCAL(N, X, F, IUSER, RUSER, INFORM)
      INTEGER N, IUSER(*), INFORM
      DOUBLE PRECISION X(N), F, RUSER(*), GAP
      GAP = X(2) - X(1)*X(1)
      F = (100D0*GAP)*GAP + (1D0-X(1))*(1D0-X(1))
      END

      SUBROUTINE GLOBAL(N, X, F, NSTATE, IUSER, RUSER, INFORM)
      INTEGER N, NSTATE, IUSER(*), INFORM
      DOUBLE PRECISION X(N), F, RUSER(*)
      CALL LOCAL(N, X, F, IUSER, RUSER, INFORM)
      END
