/* The NAG-named Fortran routines of nag_compat, as C and C++ see them.
 *
 * Every argument is passed by address, matrices are stored by columns, and the length of each
 * string follows the documented arguments. Strings need no terminating zero, and E05JJF pads its
 * result with blanks. Define NAG_COMPAT_ILP64 for a library built with 64-bit integers. */
#ifndef NAG_COMPAT_H
#define NAG_COMPAT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef NAG_COMPAT_ILP64
typedef int64_t nag_compat_int;
#else
typedef int nag_compat_int;
#endif

/* The callbacks. */

typedef void nag_compat_e04jcf_objfun(const nag_compat_int *n, const double *x, double *f,
                                      nag_compat_int *iuser, double *ruser,
                                      nag_compat_int *inform);
typedef void nag_compat_e04jcf_monfun(const nag_compat_int *n, const nag_compat_int *nf,
                                      const double *x, const double *f, const double *rho,
                                      nag_compat_int *iuser, double *ruser,
                                      nag_compat_int *inform);
typedef void nag_compat_e05jbf_objfun(const nag_compat_int *n, const double *x, double *f,
                                      const nag_compat_int *nstate, nag_compat_int *iuser,
                                      double *ruser, nag_compat_int *inform);
typedef void nag_compat_e05jbf_monit(const nag_compat_int *n, const nag_compat_int *ncall,
                                     const double *xbest, const nag_compat_int *icount,
                                     const nag_compat_int *ninit, const double *list,
                                     const nag_compat_int *numpts, const nag_compat_int *initpt,
                                     const nag_compat_int *nbaskt, const double *xbaskt,
                                     const double *boxl, const double *boxu,
                                     const nag_compat_int *nstate, nag_compat_int *iuser,
                                     double *ruser, nag_compat_int *inform);

#ifndef NAG_COMPAT_TYPES_ONLY

/* Local minimisation by BOBYQA. */

void e04jcf_(nag_compat_e04jcf_objfun *objfun, const nag_compat_int *n, const nag_compat_int *npt,
             double *x, const double *bl, const double *bu, const double *rhobeg,
             const double *rhoend, nag_compat_e04jcf_monfun *monfun, const nag_compat_int *maxcal,
             double *f, nag_compat_int *nf, nag_compat_int *iuser, double *ruser,
             nag_compat_int *ifail);
nag_compat_e04jcf_monfun e04jcp_;

/* Global optimisation by multilevel coordinate search. */

void e05jaf_(const nag_compat_int *n_r, double *comm, const nag_compat_int *lcomm,
             nag_compat_int *ifail);
void e05jbf_(const nag_compat_int *n, nag_compat_e05jbf_objfun *objfun,
             const nag_compat_int *ibound, const nag_compat_int *iinit, double *bl, double *bu,
             const nag_compat_int *sdlist, double *list, nag_compat_int *numpts,
             nag_compat_int *initpt, nag_compat_e05jbf_monit *monit, double *x, double *obj,
             double *comm, const nag_compat_int *lcomm, nag_compat_int *iuser, double *ruser,
             nag_compat_int *ifail);
nag_compat_e05jbf_monit e05jbk_;

/* Its options. */

void e05jcf_(const nag_compat_int *iopts, double *comm, const nag_compat_int *lcomm,
             nag_compat_int *ifail);
void e05jdf_(const char *optstr, double *comm, const nag_compat_int *lcomm, nag_compat_int *ifail,
             size_t optstr_length);
void e05jef_(const char *optstr, const char *cvalue, double *comm, const nag_compat_int *lcomm,
             nag_compat_int *ifail, size_t optstr_length, size_t cvalue_length);
void e05jff_(const char *optstr, const nag_compat_int *ivalue, double *comm,
             const nag_compat_int *lcomm, nag_compat_int *ifail, size_t optstr_length);
void e05jgf_(const char *optstr, const double *rvalue, double *comm, const nag_compat_int *lcomm,
             nag_compat_int *ifail, size_t optstr_length);
nag_compat_int e05jhf_(const char *optstr, const double *comm, const nag_compat_int *lcomm,
                       nag_compat_int *ifail, size_t optstr_length);
void e05jjf_(const char *optstr, char *cvalue, const double *comm, const nag_compat_int *lcomm,
             nag_compat_int *ifail, size_t optstr_length, size_t cvalue_length);
void e05jkf_(const char *optstr, nag_compat_int *ivalue, const double *comm,
             const nag_compat_int *lcomm, nag_compat_int *ifail, size_t optstr_length);
void e05jlf_(const char *optstr, double *rvalue, const double *comm, const nag_compat_int *lcomm,
             nag_compat_int *ifail, size_t optstr_length);

/* Machine constants. */

double x02ajf_(void);
double x02akf_(void);
double x02alf_(void);
double x02amf_(void);
nag_compat_int x02bbf_(void);
nag_compat_int x02bef_(void);
nag_compat_int x02bhf_(void);
nag_compat_int x02bjf_(void);
nag_compat_int x02bkf_(void);
nag_compat_int x02blf_(void);

/* Fortran units. */

void x04aaf_(const nag_compat_int *iflag, nag_compat_int *nerr);
void x04abf_(const nag_compat_int *iflag, nag_compat_int *nadv);
void x04acf_(const nag_compat_int *iounit, const char *file, const nag_compat_int *mode,
             nag_compat_int *ifail, size_t file_length);
void x04adf_(const nag_compat_int *iounit, nag_compat_int *ifail);
void x04baf_(const nag_compat_int *nout, const char *rec, size_t rec_length);

#endif

#ifdef __cplusplus
}
#endif

#endif
