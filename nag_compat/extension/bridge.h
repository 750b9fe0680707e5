/* Callbacks from the solvers into Python, or into compiled code that Python has supplied.
 *
 * The solver is given the functions below as its callbacks, and a `bridge` as its IUSER. All the
 * state of a solve is therefore on its own stack, so solves may nest and may run in threads. */
#ifndef NAG_COMPAT_BRIDGE_H
#define NAG_COMPAT_BRIDGE_H

#include <Python.h>
#include <stdbool.h>
#include <time.h>

#include "nag_compat.h"

/* At most one member is set; with neither, the callback does nothing. */
typedef struct {
    PyObject *python;
    void (*compiled)(void);
} bridge_callback;

typedef struct {
    bridge_callback objective, monitor;
    PyObject *iuser, *ruser; /* borrowed, as are the callables */
    int *iuser_data;         /* their contents, if either callback is compiled */
    double *ruser_data;
    PyObject *x, *f;         /* arrays for the callbacks, reused until one is kept or altered */
    PyObject *inform;
    PyThreadState *released; /* set while the solver runs without the GIL */
    time_t signals_checked;
    bool failed;             /* an exception waits for the solver to return */
} bridge;

/* `callbacks` is (objective, monitor, iuser, ruser), as _routines/callbacks.py prepares it.
 * `optimize` gives only the first two. */
bool bridge_open(bridge *self, PyObject *callbacks);
void bridge_close(bridge *self);

nag_compat_e04jcf_objfun bridge_e04jcf_objfun;
nag_compat_e04jcf_monfun bridge_e04jcf_monfun;
nag_compat_e05jbf_objfun bridge_e05jbf_objfun;
nag_compat_e05jbf_monit bridge_e05jbf_monit;

/* For `optimize`. Each returns whether to stop. The objective is called as (x, coming), and
 * returns F, or None to stop. The monitor is called as (lower, upper, basket). */
typedef bool bridge_function(bridge *, int n, const double *x, int m, const double *coming,
                             double *f);
bridge_function bridge_evaluate;
bool bridge_report(bridge *self, int n, const double *lower, const double *upper, int m,
                   const double *basket);

/* Takes the arguments of nag_compat.e04jcf, and returns (f, nf, ifail). If any argument needs
 * converting, writing back or refusing, it does nothing and returns None. */
PyObject *bridge_e04jcf_as_given(PyObject *module, PyObject *arguments);

/* E05JBF prepares nothing for a monitor that it knows to be the dummy. */
nag_compat_e05jbf_monit e05jbk_;

#endif
