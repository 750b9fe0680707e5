/* The way from host.f90 to _routines/host.py. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

/* Nothing is passed on while an exception is pending, since that is all the caller should see.
 * One that is raised here stays pending in the same way. */
void nag_compat_call_host(const char *name, const char *text, size_t length) {
    PyGILState_STATE gil = PyGILState_Ensure();
    PyObject *host = PyErr_Occurred() ? NULL : PyImport_ImportModule("nag_compat._routines.host");
    if (host) {
        Py_XDECREF(PyObject_CallMethod(host, name, "y#", text, (Py_ssize_t)length));
        Py_DECREF(host);
    }
    PyGILState_Release(gil);
}
