/* Objectives that only Python's other threads or signals can release. */
#include <signal.h>
#include <time.h>

/* Waits for IUSER(2) to be set by another thread, and stops the solver if 20 s pass first. */
void wait_for_python(const int *n, const double *x, double *f, volatile int *iuser, double *ruser,
                     int *inform) {
    iuser[0] = 1;
    for (time_t start = time(NULL); !iuser[1] && time(NULL) < start + 20;) continue;
    *f = x[0] * x[0] + x[1] * x[1];
    *inform = iuser[1] ? 0 : -1;
}

/* Acts as if Ctrl-C were pressed during a call that takes a second or two. */
void interrupt(const int *n, const double *x, double *f, int *iuser, double *ruser, int *inform) {
    *f = x[0];
    if (++iuser[0] != 3) return;
    raise(SIGINT);
    for (time_t start = time(NULL); time(NULL) < start + 2;) continue;
}
