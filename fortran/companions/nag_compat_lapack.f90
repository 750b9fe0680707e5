!> The standard double-precision names of the BLAS and of LAPACK, which the system's libraries
!> define. Their interfaces are implicit, so arguments go by position.
module nag_compat_lapack
    use, intrinsic :: iso_fortran_env, only: real64
    implicit none
    public
    private :: real64

    ! The BLAS.
    integer, external :: idamax, izamax
    real(real64), external :: dasum, ddot, dnrm2, dsdot, dzasum, dznrm2
    complex(real64), external :: zdotc, zdotu
    external :: daxpy, dcopy, dgbmv, dgemm, dgemv, dger, drot, drotg, drotm, drotmg, dsbmv, &
        dscal, dspmv, dspr, dspr2, dswap, dsymm, dsymv, dsyr, dsyr2, dsyr2k, dsyrk, dtbmv, &
        dtbsv, dtpmv, dtpsv, dtrmm, dtrmv, dtrsm, dtrsv, zaxpy, zcopy, zdrot, zdscal, zgbmv, &
        zgemm, zgemv, zgerc, zgeru, zhbmv, zhemm, zhemv, zher, zher2, zher2k, zherk, zhpmv, &
        zhpr, zhpr2, zrotg, zscal, zswap, zsymm, zsyr2k, zsyrk, ztbmv, ztbsv, ztpmv, ztpsv, &
        ztrmm, ztrmv, ztrsm, ztrsv

    ! LAPACK's drivers and computational routines, real and then complex.
    external :: dbbcsd, dbdsdc, dbdsqr, dbdsvdx, ddisna, dgbbrd, dgbcon, dgbequ, dgbequb, &
        dgbrfs, dgbsv, dgbsvx, dgbtrf, dgbtrs, dgebak, dgebal, dgebrd, dgecon, dgeequ, dgeequb, &
        dgees, dgeesx, dgeev, dgeevx, dgegs, dgegv, dgehrd, dgejsv, dgelq, dgelqf, dgelqt, &
        dgelqt3, dgels, dgelsd, dgelss, dgelst, dgelsx, dgelsy, dgemlq, dgemlqt, dgemqr, &
        dgemqrt, dgeqlf, dgeqp3, dgeqpf, dgeqr, dgeqrf, dgeqrfp, dgeqrt, dgeqrt2, dgeqrt3, &
        dgerfs, dgerqf, dgesdd, dgesv, dgesvd, dgesvdq, dgesvdx, dgesvj, dgesvx, dgetrf, &
        dgetrf2, dgetri, dgetrs, dgetsls, dgetsqrhrt, dggbak, dggbal, dgges, dgges3, dggesx, &
        dggev, dggev3, dggevx, dggglm, dgghd3, dgghrd, dgglse, dggqrf, dggrqf, dggsvd, dggsvd3, &
        dggsvp, dggsvp3, dgtcon, dgtrfs, dgtsv, dgtsvx, dgttrf, dgttrs, dhgeqz, dhsein, dhseqr, &
        dopgtr, dopmtr, dorbdb, dorcsd, dorcsd2by1, dorgbr, dorghr, dorglq, dorgql, dorgqr, &
        dorgrq, dorgtr, dorgtsqr, dormbr, dormhr, dormlq, dormql, dormqr, dormrq, dormrz, &
        dormtr, dpbcon, dpbequ, dpbrfs, dpbstf, dpbsv, dpbsvx, dpbtrf, dpbtrs, dpftrf, dpftri, &
        dpftrs, dpocon, dpoequ, dpoequb, dporfs, dposv, dposvx, dpotrf, dpotrf2, dpotri, dpotrs, &
        dppcon, dppequ, dpprfs, dppsv, dppsvx, dpptrf, dpptri, dpptrs, dpstrf, dptcon, dpteqr, &
        dptrfs, dptsv, dptsvx, dpttrf, dpttrs, dsbev, dsbevd, dsbevx, dsbgst, dsbgv, dsbgvd, &
        dsbgvx, dsbtrd, dsfrk, dsgesv, dspcon, dspev, dspevd, dspevx, dspgst, dspgv, dspgvd, &
        dspgvx, dsposv, dsprfs, dspsv, dspsvx, dsptrd, dsptrf, dsptri, dsptrs, dstebz, dstedc, &
        dstegr, dstein, dstemr, dsteqr, dsterf, dstev, dstevd, dstevr, dstevx, dsycon, dsyequb, &
        dsyev, dsyevd, dsyevr, dsyevx, dsygst, dsygv, dsygvd, dsygvx, dsyrfs, dsysv, dsysvx, &
        dsytrd, dsytrf, dsytri, dsytri2, dsytrs, dsytrs2, dtbcon, dtbrfs, dtbtrs, dtfsm, dtftri, &
        dtfttp, dtfttr, dtgevc, dtgexc, dtgsen, dtgsja, dtgsna, dtgsyl, dtpcon, dtplqt, dtpmlqt, &
        dtpmqrt, dtpqrt, dtprfs, dtptri, dtptrs, dtpttf, dtpttr, dtrcon, dtrevc, dtrevc3, &
        dtrexc, dtrrfs, dtrsen, dtrsna, dtrsyl, dtrsyl3, dtrtri, dtrtrs, dtrttf, dtrttp, dtzrqf, &
        dtzrzf
    external :: zbbcsd, zbdsqr, zcgesv, zcposv, zgbbrd, zgbcon, zgbequ, zgbequb, zgbrfs, zgbsv, &
        zgbsvx, zgbtrf, zgbtrs, zgebak, zgebal, zgebrd, zgecon, zgeequ, zgeequb, zgees, zgeesx, &
        zgeev, zgeevx, zgegs, zgegv, zgehrd, zgejsv, zgelq, zgelqf, zgelqt, zgelqt3, zgels, &
        zgelsd, zgelss, zgelst, zgelsx, zgelsy, zgemlq, zgemlqt, zgemqr, zgemqrt, zgeqlf, &
        zgeqp3, zgeqpf, zgeqr, zgeqrf, zgeqrfp, zgeqrt, zgeqrt2, zgeqrt3, zgerfs, zgerqf, &
        zgesdd, zgesv, zgesvd, zgesvdq, zgesvdx, zgesvj, zgesvx, zgetrf, zgetrf2, zgetri, &
        zgetrs, zgetsls, zgetsqrhrt, zggbak, zggbal, zgges, zgges3, zggesx, zggev, zggev3, &
        zggevx, zggglm, zgghd3, zgghrd, zgglse, zggqrf, zggrqf, zggsvd, zggsvd3, zggsvp, &
        zggsvp3, zgtcon, zgtrfs, zgtsv, zgtsvx, zgttrf, zgttrs, zhbev, zhbevd, zhbevx, zhbgst, &
        zhbgv, zhbgvd, zhbgvx, zhbtrd, zhecon, zheequb, zheev, zheevd, zheevr, zheevx, zhegst, &
        zhegv, zhegvd, zhegvx, zherfs, zhesv, zhesvx, zhetrd, zhetrf, zhetri, zhetri2, zhetrs, &
        zhetrs2, zhfrk, zhgeqz, zhpcon, zhpev, zhpevd, zhpevx, zhpgst, zhpgv, zhpgvd, zhpgvx, &
        zhprfs, zhpsv, zhpsvx, zhptrd, zhptrf, zhptri, zhptrs, zhsein, zhseqr, zpbcon, zpbequ, &
        zpbrfs, zpbstf, zpbsv, zpbsvx, zpbtrf, zpbtrs, zpftrf, zpftri, zpftrs, zpocon, zpoequ, &
        zpoequb, zporfs, zposv, zposvx, zpotrf, zpotrf2, zpotri, zpotrs, zppcon, zppequ, zpprfs, &
        zppsv, zppsvx, zpptrf, zpptri, zpptrs, zpstrf, zptcon, zpteqr, zptrfs, zptsv, zptsvx, &
        zpttrf, zpttrs, zspcon, zsprfs, zspsv, zspsvx, zsptrf, zsptri, zsptrs, zstedc, zstegr, &
        zstein, zstemr, zsteqr, zsycon, zsyequb, zsyrfs, zsysv, zsysvx, zsytrf, zsytri, zsytri2, &
        zsytrs, zsytrs2, ztbcon, ztbrfs, ztbtrs, ztfsm, ztftri, ztfttp, ztfttr, ztgevc, ztgexc, &
        ztgsen, ztgsja, ztgsna, ztgsyl, ztpcon, ztplqt, ztpmlqt, ztpmqrt, ztpqrt, ztprfs, &
        ztptri, ztptrs, ztpttf, ztpttr, ztrcon, ztrevc, ztrevc3, ztrexc, ztrrfs, ztrsen, ztrsna, &
        ztrsyl, ztrsyl3, ztrtri, ztrtrs, ztrttf, ztrttp, ztzrqf, ztzrzf, zunbdb, zuncsd, &
        zuncsd2by1, zungbr, zunghr, zunglq, zungql, zungqr, zungrq, zungtr, zungtsqr, zunmbr, &
        zunmhr, zunmlq, zunmql, zunmqr, zunmrq, zunmrz, zunmtr, zupgtr, zupmtr

    ! Those of its auxiliary routines that programs call.
    real(real64), external :: dlamch, dlangb, dlange, dlangt, dlanhs, dlansb, dlansf, dlansp, &
        dlanst, dlansy, dlantb, dlantp, dlantr, zlangb, zlange, zlangt, zlanhb, zlanhe, zlanhf, &
        zlanhp, zlanhs, zlanht, zlansb, zlansp, zlansy, zlantb, zlantp, zlantr
    external :: dlacpy, dlaset, dlasrt, zlacpy, zlaset
end module nag_compat_lapack
