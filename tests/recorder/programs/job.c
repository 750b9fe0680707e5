/* A user's program, which knows nothing of the recorder. It prints every result with all its bits.
 *
 * Variables named JOB_ and then one of `settings` shape it. JOB_OPTIONS holds options of E05JBF,
 * with semicolons between them. Each real call of OBJFUN adds a byte to the file JOB_BILL.
 * JOB_VALUES lists values that its first calls give in place of their own.
 * Built WITH_MPI, every rank runs the solvers, and prints to the file out.RANK. */
#define _XOPEN_SOURCE 700
#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef WITH_MPI
#include <mpi.h>
#endif

#include "nag_compat.h"

typedef nag_compat_int integer;
enum { MOST = 20, SDLIST = 192, LCOMM = 100 };

static double global, n = 3, solves = 1, threads = 1, forks, nested, twins, backwards, start,
              centre, width = 2, sign = 1, fixed, holes, ifail_mode = 1, ibound, iinit,
              limit = 2000, stop_at, stop_below = -INFINITY, monitor_stop_at, kill_at, wait_at,
              kill_after, time_limit, wall, noise, noise_seed, error, saves, sharing, victim,
              sizes = 1;
#define S(name) {"JOB_" #name, &name}
static const struct {
    const char *name;
    double *value;
} settings[] = {
    S(global), S(n), S(solves), S(threads), S(forks), S(nested), S(twins), S(backwards), S(start),
    S(centre), S(width), S(sign), S(fixed), S(holes), S(ifail_mode), S(ibound), S(iinit), S(limit),
    S(stop_at), S(stop_below), S(monitor_stop_at), S(kill_at), S(wait_at), S(kill_after),
    S(time_limit), S(wall), S(noise), S(noise_seed), S(error), S(saves), S(sharing), S(victim),
    S(sizes),
};

static int bill = -1, rank;
static char *values;
static atomic_int paid, next_task;

/* What only the callbacks see, through RUSER. */
struct data {
    double centre, is_inner, calls, monitored, is_prepared, wall, least, at_best, at_last;
};

struct result {
    double x[MOST], f;
    struct data data;
    integer ifail;
};

static struct result solve_local(struct data data, integer size, double first);

/* With `sharing` 1 the ranks take the greatest of their values, and with 2 that of rank 0. */
static double share(double part) {
#ifdef WITH_MPI
    double total = part;
    if (sharing == 1) MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    if (sharing == 2) MPI_Bcast(&total, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    return total;
#else
    return part;
#endif
}

static void wait_for_input(void) {
    if (write(STDOUT_FILENO, "waiting\n", 8) == 8) getchar();
}

static void evaluate(integer size, const double *x, double *f, struct data *data, integer *inform) {
    double sum = 0;
    for (integer i = 0; i < size; i++) {
        double d = x[i] - data->centre / (double)(i + 1), e = x[(i + 1) % size];
        sum += (double)(i + 1) * d * d + 0.3 * d * d * e * e + 0.1 * d * d * d * d;
    }
    if (nested && !data->is_inner)
        sum += solve_local((struct data){.centre = x[0] / 2, .is_inner = 1}, 2, 0).x[0];
    if (wall && x[0] > data->wall) sum += 1e3 * (x[0] - data->wall) * (x[0] - data->wall);
    if (noise) sum += noise * (drand48() + drand48() + drand48() + drand48());
    sum = share(sum * (1 + error));
    if (!data->calls || sum < data->least) data->least = sum, data->at_best = x[0];
    data->at_last = x[0];
    *f = holes && x[0] < -0.25 ? (x[1] > 0 ? -nan("5") : INFINITY) : sign * sum;
    if (values && *values) *f = strtod(values, &values);
    *inform = ++data->calls == stop_at || *f < stop_below ? -7 : 0;

    int count = ++paid;
    if (time_limit && count >= time_limit) *inform = -3;
    if (count == kill_at && rank == victim) raise(SIGKILL);
    if (count == wait_at) wait_for_input();
    if (bill >= 0 && write(bill, "+", 1) != 1) abort();
}

static void local_objfun(const integer *size, const double *x, double *f, integer *iuser,
                         double *ruser, integer *inform) {
    if (*iuser != 42) abort();
    evaluate(*size, x, f, (struct data *)ruser, inform);
}

static void monfun(const integer *size, const integer *nf, const double *x, const double *f,
                   const double *rho, integer *iuser, double *ruser, integer *inform) {
    (void)size, (void)nf, (void)x, (void)f, (void)rho, (void)iuser;
    *inform = ++((struct data *)ruser)->monitored == monitor_stop_at ? -1 : 0;
}

static struct result solve_local(struct data data, integer size, double first) {
    struct result r = {.ifail = (integer)ifail_mode};
    double bl[MOST], bu[MOST], rhobeg = 0.5, rhoend = data.is_inner ? 1e-3 : 1e-6;
    integer npt = 2 * (size - (integer)fixed) + 1, maxcal = (integer)limit, nf, iuser = 42;
    for (int i = 0; i < size; i++) r.x[i] = first, bl[i] = -width, bu[i] = width;
    if (fixed) bl[0] = bu[0] = r.x[0];
    e04jcf_(local_objfun, &size, &npt, r.x, bl, bu, &rhobeg, &rhoend, monfun, &maxcal, &r.f, &nf,
            &iuser, &data.centre, &r.ifail);
    r.data = data;
    return r;
}

#ifdef WITHOUT_E05JBF
#define solve_global solve_local
#else
static void global_objfun(const integer *size, const double *x, double *f, const integer *nstate,
                          integer *iuser, double *ruser, integer *inform) {
    struct data *data = (struct data *)ruser;
    data->is_prepared += *nstate == 1;
    if (data->is_prepared != 1) abort();
    local_objfun(size, x, f, iuser, ruser, inform);
}

static void monit(const integer *size, const integer *ncall, const double *xbest,
                  const integer *icount, const integer *ninit, const double *list,
                  const integer *numpts, const integer *initpt, const integer *nbaskt,
                  const double *xbaskt, const double *boxl, const double *boxu,
                  const integer *nstate, integer *iuser, double *ruser, integer *inform) {
    (void)icount, (void)ninit, (void)numpts, (void)initpt, (void)nbaskt, (void)xbaskt, (void)nstate;
    (void)list;
    monfun(size, ncall, xbest, boxl, boxu, iuser, ruser, inform);
}

/* One COMM serves all the solves of a thread, so that they draw a sequence of random lists. */
static double *options(void) {
    static _Thread_local double comm[LCOMM];
    static _Thread_local int is_ready;
    integer any = 0, lcomm = LCOMM, ifail = 0;
    if (is_ready++) return comm;
    e05jaf_(&any, comm, &lcomm, &ifail);
    for (const char *s = getenv("JOB_OPTIONS"); s && *s; s += *s == ';') {
        size_t length = strcspn(s, ";");
        e05jdf_(s, comm, &lcomm, &ifail, length);
        s += length;
    }
    return comm;
}

static struct result solve_global(struct data data, integer size, double first) {
    struct result r = {.ifail = (integer)ifail_mode};
    double bl[MOST], bu[MOST], list[MOST * SDLIST];
    integer numpts[MOST], initpt[MOST], lcomm = LCOMM, iuser = 42, bounds = (integer)ibound;
    integer method = (integer)iinit, columns = iinit == 2 ? SDLIST : 6;
    for (int i = 0; i < size; i++) {
        bl[i] = first - width, bu[i] = first + width;
        numpts[i] = 3 + i % 2, initpt[i] = 2;
        for (int j = 0; j < 4; j++) list[i + size * j] = first + width * (0.5 * j - 0.7);
    }
    /* The row of a fixed variable is never read, so it may hold anything. */
    if (fixed) bl[0] = bu[0], list[0] = numpts[0] = getpid();
    e05jbf_(&size, global_objfun, &bounds, &method, bl, bu, &columns, list, numpts, initpt, monit,
            r.x, &r.f, options(), &lcomm, &iuser, &data.centre, &r.ifail);
    r.data = data;
    return r;
}
#endif

/* Twins have the same arguments, and differ in their data alone: the centre or, if there is a
 * `wall`, a penalty that their first calls do not touch. */
static struct result do_task(int task) {
    struct data data = {.centre = centre + 0.3 + 0.7 * task / solves};
    if (wall) data = (struct data){.centre = centre + 1.7, .wall = wall + 0.7 * task / solves};
    double first = start + (twins ? 0 : task / solves);
    return (global ? solve_global : solve_local)(data, (integer)n + task % (int)sizes, first);
}

static void *work(void *results) {
    for (int i; (i = next_task++) < solves;) {
        int task = backwards ? (int)solves - 1 - i : i;
        ((struct result *)results)[task] = do_task(task);
    }
    return NULL;
}

static void print(struct result r) {
    printf("%d %g %a", (int)r.ifail, r.data.monitored, r.f);
    for (int i = 0; i < n; i++) printf(" %a", r.x[i]);
    if (saves) printf(" %a %a", r.data.at_best, r.data.at_last);
    printf("\n");
    fflush(stdout);
}

/* A kill that may come anywhere, even within the recorder. With 0 seconds none comes. */
static timer_t kill_in(double seconds) {
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL};
    struct itimerspec when = {.it_value.tv_nsec = (long)(1e9 * seconds)};
    if (timer_create(CLOCK_MONOTONIC, &event, &timer) || timer_settime(timer, 0, &when, NULL))
        abort();
    return timer;
}

int main(void) {
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
        if (getenv(settings[i].name)) *settings[i].value = atof(getenv(settings[i].name));
    if (getenv("JOB_BILL")) bill = open(getenv("JOB_BILL"), O_WRONLY | O_APPEND | O_CREAT, 0666);
    if (getenv("JOB_FOLDER") && chdir(getenv("JOB_FOLDER"))) abort();
#ifdef WITH_MPI
    char name[32];
    MPI_Init(NULL, NULL);
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (!sharing) centre += rank / 8.0;
    snprintf(name, sizeof name, "out.%d", rank);
    if (!freopen(name, "w", stdout)) abort();
#endif
    values = getenv("JOB_VALUES");
    if (wait_at < 0) wait_for_input();
    srand48((long)noise_seed);
    timer_t timer = kill_in(rank == victim ? kill_after : 0);
    struct result *results = calloc((size_t)solves + 1, sizeof *results);
    pthread_t others[MOST];
    feclearexcept(FE_ALL_EXCEPT);
    errno = 0;
    for (int i = 1; i < threads; i++) pthread_create(&others[i], NULL, work, results);
    work(results);
    for (int i = 1; i < threads; i++) pthread_join(others[i], NULL);
    if (threads == 1) printf("errno %d, flags %d\n", errno, fetestexcept(FE_ALL_EXCEPT));
    for (int task = 0; task < solves; task++) print(results[task]);
    free(results);

    for (int child = 1; child <= forks; child++) {
        if (fork() == 0) {
            print(do_task(-child));
            _exit(0);
        }
        wait(NULL);
    }
    timer_delete(timer);
#ifdef WITH_MPI
    /* The mpirun of Open MPI 4.1 may hang if one rank dies while another is in MPI_Finalize. */
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
#endif
}
