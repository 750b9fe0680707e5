/* f2py's own callbacks leave by a long jump after an exception, hand out views of the solver's
 * memory and cut IUSER and RUSER to one element. These take their place.
 *
 * An exception stays pending in the thread while the solver, stopped through INFORM, returns in
 * the ordinary way; f2py's wrapper then raises it. */
#include "bridge.h"

#define NO_IMPORT_ARRAY
#define PY_ARRAY_UNIQUE_SYMBOL _npy_f2py_ARRAY_API
#include <numpy/arrayobject.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The bits of F before a call: a NaN that no computation makes. */
static const uint64_t unset_f = 0x7ff8e04ce05bf00dULL;

static void *data_of(PyObject *array) { return PyArray_DATA((PyArrayObject *)array); }

static PyObject *new_reference(PyObject *object) {
    Py_INCREF(object);
    return object;
}

static size_t size_of(int type) { return type == NPY_DOUBLE ? sizeof(double) : sizeof(int); }

static PyObject *copy_array(int type, int rank, npy_intp rows, npy_intp columns, const void *data) {
    npy_intp shape[] = {rows, columns};
    PyObject *array = PyArray_New(&PyArray_Type, rank, shape, type, NULL, NULL, 0, rank > 1, NULL);
    size_t bytes = (size_t)(rows * columns) * size_of(type);
    if (array && bytes > 0) memcpy(data_of(array), data, bytes);
    return array;
}

static PyObject *reals(const double *data, int n) { return copy_array(NPY_DOUBLE, 1, n, 1, data); }

static PyObject *integers(const int *data, int n) { return copy_array(NPY_INT, 1, n, 1, data); }

static PyObject *matrix(const double *data, int rows, int columns) {
    return copy_array(NPY_DOUBLE, 2, rows, columns, data);
}

static bool is_cell(PyObject *array, int type) {
    PyArrayObject *cell = (PyArrayObject *)array;
    return PyArray_NDIM(cell) == 0 && PyArray_TYPE(cell) == type && PyArray_ISWRITEABLE(cell);
}

/* Whether an array is as `copy_array` made it, and nobody else can reach it, even weakly. */
static inline bool is_spare(PyObject *object, int type, int rank, int n) {
    PyArrayObject *array = (PyArrayObject *)object;
    return Py_REFCNT(object) == 1 && !((PyArrayObject_fields *)array)->weakreflist &&
           PyArray_TYPE(array) == type && PyArray_ISCARRAY(array) && !PyArray_BASE(array) &&
           PyArray_NDIM(array) == rank && (rank == 0 || PyArray_DIM(array, 0) == n);
}

/* A new reference to an array of rank 0 or 1 that holds `data`: that in `slot`, if it is spare. */
static inline PyObject *refill(PyObject **slot, int type, int rank, int n, const void *data) {
    if (*slot && is_spare(*slot, type, rank, n)) {
        memcpy(data_of(*slot), data, (size_t)n * size_of(type));
    } else {
        Py_XSETREF(*slot, copy_array(type, rank, n, 1, data));
    }
    Py_XINCREF(*slot);
    return *slot;
}

static PyObject *point(bridge *self, const double *x, int n) {
    return refill(&self->x, NPY_DOUBLE, 1, n, x);
}

static PyObject *f_cell(bridge *self) { return refill(&self->f, NPY_DOUBLE, 0, 1, &unset_f); }

static PyObject *inform_cell(bridge *self) {
    const int zero = 0;
    return refill(&self->inform, NPY_INT, 0, 1, &zero);
}

/* Call a function with arguments that this takes over. One that is NULL could not be made. */
static PyObject *call(PyObject *function, PyObject **arguments, size_t count) {
    bool complete = true;
    for (size_t i = 0; i < count; i++) complete = complete && arguments[i];
    PyObject *result = complete && PyErr_CheckSignals() == 0
                           ? PyObject_Vectorcall(function, arguments, count, NULL)
                           : NULL;
    for (size_t i = 0; i < count; i++) Py_XDECREF(arguments[i]);
    return result;
}

/* Leave the less usual results to _routines/callbacks.py, which writes the cells or raises. */
static bool settle(bridge *self, const char *name, PyObject *result) {
    PyObject *module = PyImport_ImportModule("nag_compat._routines.callbacks");
    if (!module) return false;
    PyObject *f = self->f ? self->f : Py_None;
    PyObject *done = PyObject_CallMethod(module, name, "OOO", result, f, self->inform);
    Py_DECREF(module);
    Py_XDECREF(done);
    return done != NULL;
}

static bool read_cell(PyObject *array, int type, void *value, size_t bytes) {
    if (!is_cell(array, type)) {
        PyErr_SetString(PyExc_ValueError, "a callback changed the shape or type of f or inform");
        return false;
    }
    memcpy(value, data_of(array), bytes);
    return true;
}

/* The usual ways to return F: a float, or a float and a zero. */
static PyObject *plain_value(PyObject *result) {
    if (PyTuple_CheckExact(result) && PyTuple_GET_SIZE(result) == 2) {
        PyObject *inform = PyTuple_GET_ITEM(result, 1);
        if (!PyLong_CheckExact(inform) || PyObject_IsTrue(inform)) return NULL;
        result = PyTuple_GET_ITEM(result, 0);
    }
    return PyFloat_Check(result) ? result : NULL;
}

static bool read_objective(bridge *self, PyObject *result, double *f, int *inform) {
    PyObject *value = plain_value(result);
    if (value) {
        *f = PyFloat_AS_DOUBLE(value);
    } else {
        if (result != Py_None && !settle(self, "settle_objective", result)) return false;
        if (!read_cell(self->f, NPY_DOUBLE, f, sizeof *f)) return false;
    }
    if (!read_cell(self->inform, NPY_INT, inform, sizeof *inform)) return false;
    if (*inform >= 0 && memcmp(f, &unset_f, sizeof *f) == 0) {
        PyErr_SetString(PyExc_TypeError,
                        "objfun returned None and did not set f: return the value, or write it "
                        "with f[...] = value");
        return false;
    }
    return true;
}

static bool read_monitor(bridge *self, PyObject *result, int *inform) {
    return (result == Py_None || settle(self, "settle_monitor", result)) &&
           read_cell(self->inform, NPY_INT, inform, sizeof *inform);
}

/* Call a Python objective, or a monitor if f is NULL. The caller holds the GIL. */
static void run(bridge *self, PyObject **arguments, size_t count, double *f, int *inform) {
    PyObject *result = call(f ? self->objective.python : self->monitor.python, arguments, count);
    self->failed = !result || !(f ? read_objective(self, result, f, inform)
                                  : read_monitor(self, result, inform));
    Py_XDECREF(result);
    if (self->failed) *inform = -1;
}

static void take_gil(bridge *self) {
    if (self->released) PyEval_RestoreThread(self->released);
}

static void give_gil(bridge *self) {
    if (self->released) PyEval_SaveThread();
}

/* Whether a callback may run. Without the GIL, Ctrl-C is looked for once a second. */
static bool proceed(bridge *self, int *inform) {
    if (self->released && !self->failed && time(NULL) != self->signals_checked) {
        self->signals_checked = time(NULL);
        take_gil(self);
        self->failed = PyErr_CheckSignals() != 0;
        give_gil(self);
    }
    *inform = self->failed ? -1 : 0;
    return !self->failed;
}

void bridge_e04jcf_objfun(const int *n, const double *x, double *f, int *context, double *unused,
                          int *inform) {
    bridge *self = (bridge *)context;
    (void)unused;
    if (!proceed(self, inform)) return;
    if (self->objective.compiled) {
        ((nag_compat_e04jcf_objfun *)self->objective.compiled)(n, x, f, self->iuser_data,
                                                               self->ruser_data, inform);
        return;
    }
    PyObject *arguments[] = {
        PyLong_FromLong(*n),        point(self, x, *n),         f_cell(self),
        new_reference(self->iuser), new_reference(self->ruser), inform_cell(self),
    };
    run(self, arguments, COUNT(arguments), f, inform);
}

void bridge_e05jbf_objfun(const int *n, const double *x, double *f, const int *nstate, int *context,
                          double *unused, int *inform) {
    bridge *self = (bridge *)context;
    (void)unused;
    if (!proceed(self, inform)) return;
    if (self->objective.compiled) {
        ((nag_compat_e05jbf_objfun *)self->objective.compiled)(n, x, f, nstate, self->iuser_data,
                                                               self->ruser_data, inform);
        return;
    }
    PyObject *arguments[] = {
        PyLong_FromLong(*n),      point(self, x, *n),         f_cell(self),
        PyLong_FromLong(*nstate), new_reference(self->iuser), new_reference(self->ruser),
        inform_cell(self),
    };
    run(self, arguments, COUNT(arguments), f, inform);
}

void bridge_e04jcf_monfun(const int *n, const int *nf, const double *x, const double *f,
                          const double *rho, int *context, double *unused, int *inform) {
    bridge *self = (bridge *)context;
    (void)unused;
    if (!proceed(self, inform)) return;
    if (self->monitor.compiled) {
        ((nag_compat_e04jcf_monfun *)self->monitor.compiled)(n, nf, x, f, rho, self->iuser_data,
                                                             self->ruser_data, inform);
    } else if (self->monitor.python) {
        take_gil(self);
        PyObject *arguments[] = {
            PyLong_FromLong(*n),        PyLong_FromLong(*nf),
            reals(x, *n),               copy_array(NPY_DOUBLE, 0, 1, 1, f),
            PyFloat_FromDouble(*rho),   new_reference(self->iuser),
            new_reference(self->ruser), inform_cell(self),
        };
        run(self, arguments, COUNT(arguments), NULL, inform);
        give_gil(self);
    }
}

void bridge_e05jbf_monit(const int *n, const int *ncall, const double *xbest, const int *icount,
                         const int *ninit, const double *list, const int *numpts,
                         const int *initpt, const int *nbaskt, const double *xbaskt,
                         const double *boxl, const double *boxu, const int *nstate, int *context,
                         double *unused, int *inform) {
    bridge *self = (bridge *)context;
    (void)unused;
    if (!proceed(self, inform)) return;
    if (self->monitor.compiled) {
        ((nag_compat_e05jbf_monit *)self->monitor.compiled)(
            n, ncall, xbest, icount, ninit, list, numpts, initpt, nbaskt, xbaskt, boxl, boxu,
            nstate, self->iuser_data, self->ruser_data, inform);
    } else if (self->monitor.python) {
        take_gil(self);
        PyObject *arguments[] = {
            PyLong_FromLong(*n),        PyLong_FromLong(*ncall),
            reals(xbest, *n),           integers(icount, 6),
            PyLong_FromLong(*ninit),    matrix(list, *n, *ninit),
            integers(numpts, *n),       integers(initpt, *n),
            PyLong_FromLong(*nbaskt),   matrix(xbaskt, *n, *nbaskt),
            reals(boxl, *n),            reals(boxu, *n),
            PyLong_FromLong(*nstate),   new_reference(self->iuser),
            new_reference(self->ruser), inform_cell(self),
        };
        run(self, arguments, COUNT(arguments), NULL, inform);
        give_gil(self);
    }
}

bool bridge_evaluate(bridge *self, int n, const double *x, int m, const double *coming, double *f) {
    *f = 0;
    if (PyErr_Occurred()) return true;
    PyObject *arguments[] = {point(self, x, n),
                             coming ? matrix(coming, n, m) : new_reference(Py_None)};
    PyObject *result = call(self->objective.python, arguments, COUNT(arguments));
    bool stop = !result || result == Py_None;
    if (!stop) *f = PyFloat_AsDouble(result);
    Py_XDECREF(result);
    return stop || PyErr_Occurred();
}

bool bridge_report(bridge *self, int n, const double *lower, const double *upper, int m,
                   const double *basket) {
    if (PyErr_Occurred()) return true;
    PyObject *arguments[] = {reals(lower, n), reals(upper, n), matrix(basket, n, m)};
    Py_XDECREF(call(self->monitor.python, arguments, COUNT(arguments)));
    return PyErr_Occurred() != NULL;
}

/* Compiled code comes as an address, or as the capsule that f2py keeps it in. */
static bridge_callback callback_of(PyObject *object) {
    bridge_callback callback = {NULL, NULL};
    void *address = NULL;
    if (PyLong_Check(object)) {
        address = PyLong_AsVoidPtr(object);
    } else if (PyCapsule_CheckExact(object)) {
        address = PyCapsule_GetPointer(object, PyCapsule_GetName(object));
    } else if (object != Py_None) {
        callback.python = object;
    }
    if (address) memcpy(&callback.compiled, &address, sizeof address);
    return callback;
}

bool bridge_open(bridge *self, PyObject *callbacks) {
    PyObject *objective, *monitor;
    *self = (bridge){.signals_checked = time(NULL)};
    if (!PyArg_UnpackTuple(callbacks, "callbacks", 2, 4, &objective, &monitor, &self->iuser,
                           &self->ruser)) {
        return false;
    }
    self->objective = callback_of(objective);
    self->monitor = callback_of(monitor);
    if (PyErr_Occurred()) return false;
    if (self->objective.compiled || self->monitor.compiled) {
        self->iuser_data = data_of(self->iuser);
        self->ruser_data = data_of(self->ruser);
    }
    if (self->objective.compiled) self->released = PyEval_SaveThread();
    return true;
}

void bridge_close(bridge *self) {
    take_gil(self);
    Py_XDECREF(self->x);
    Py_XDECREF(self->f);
    Py_XDECREF(self->inform);
}

/* In Python, the checks of E04JCF's arguments take about as long as a small solve does in Fortran.
 * What follows accepts only arguments that they would leave as they are, and raises nothing. */

static bool plain_integer(PyObject *object, int *value) {
    int overflow = 0;
    if (!PyLong_CheckExact(object)) return false;
    long wide = PyLong_AsLongAndOverflow(object, &overflow);
    *value = (int)wide;
    return !overflow && *value == wide;
}

static bool plain_real(PyObject *object, double *value) {
    if (!PyFloat_Check(object)) return false;
    *value = PyFloat_AS_DOUBLE(object);
    return true;
}

static bool is_plain_vector(PyObject *object, int n) {
    PyArrayObject *array = (PyArrayObject *)object;
    return PyArray_CheckExact(object) && PyArray_TYPE(array) == NPY_DOUBLE &&
           PyArray_ISCARRAY(array) && PyArray_NDIM(array) == 1 && PyArray_DIM(array, 0) >= n;
}

/* Whether what stands in the place of an output is not to be written. */
static bool is_placeholder(PyObject *object) {
    return object == Py_None || PyFloat_Check(object) || PyLong_Check(object);
}

PyObject *bridge_e04jcf_as_given(PyObject *module, PyObject *arguments) {
    enum { OBJFUN, N, NPT, X, BL, BU, RHOBEG, RHOEND, MONFUN, MAXCAL, F, NF, IUSER, RUSER, IFAIL };
    PyObject **given = PySequence_Fast_ITEMS(arguments);
    int n, npt, maxcal, ifail, nf = 0;
    double rhobeg, rhoend, f = 0, unused = 0;
    (void)module;
    if (!(PyTuple_GET_SIZE(arguments) == IFAIL + 1 && PyFunction_Check(given[OBJFUN]) &&
          (given[MONFUN] == Py_None || PyFunction_Check(given[MONFUN])) &&
          plain_integer(given[N], &n) && n > 0 && plain_integer(given[NPT], &npt) &&
          plain_integer(given[MAXCAL], &maxcal) && plain_integer(given[IFAIL], &ifail) &&
          plain_real(given[RHOBEG], &rhobeg) && plain_real(given[RHOEND], &rhoend) &&
          is_plain_vector(given[X], n) && is_plain_vector(given[BL], n) &&
          is_plain_vector(given[BU], n) && is_placeholder(given[F]) && is_placeholder(given[NF]))) {
        Py_RETURN_NONE;
    }

    /* The bounds are copied, so that neither a callback nor an alias can change them. */
    double *bounds = PyMem_New(double, 2 * (size_t)n);
    if (!bounds) return PyErr_NoMemory();
    memcpy(bounds, data_of(given[BL]), (size_t)n * sizeof *bounds);
    memcpy(bounds + n, data_of(given[BU]), (size_t)n * sizeof *bounds);
    bridge context = {
        .objective = callback_of(given[OBJFUN]),
        .monitor = callback_of(given[MONFUN]),
        .iuser = given[IUSER],
        .ruser = given[RUSER],
    };
    e04jcf_(bridge_e04jcf_objfun, &n, &npt, data_of(given[X]), bounds, bounds + n, &rhobeg, &rhoend,
            bridge_e04jcf_monfun, &maxcal, &f, &nf, (int *)&context, &unused, &ifail);
    bridge_close(&context);
    PyMem_Free(bounds);
    return PyErr_Occurred() ? NULL : Py_BuildValue("dii", f, nf, ifail);
}
