C     Few systems have a BLAS and LAPACK with 64-bit integers. These stand in for the two routines
C     that fit.f calls, as far as it needs them.
      DOUBLE PRECISION FUNCTION DNRM2(N,X,INCX)
      DOUBLE PRECISION X(N)
      DNRM2 = NORM2(X(::INCX))
      END

      SUBROUTINE DGETRF(M,N,A,LDA,IPIV,INFO)
      DOUBLE PRECISION A(LDA,N)
      INTEGER IPIV(2)
      IPIV = [MAXLOC(ABS(A(:M,1)),1), 2]
      INFO = 0
      END
