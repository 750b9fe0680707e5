/* The types, and the macros that go with them. */
#include "nag.h"

#ifndef NAG_COMPAT_NAG_TYPES_H
#define NAG_COMPAT_NAG_TYPES_H

typedef nag_compat_int Integer;
typedef void *Pointer;
typedef Integer Nag_FileID;
/* The length of a string that is passed to a Fortran routine. */
typedef size_t Charlen;

/* The conversion that prints an Integer, without its %. */
#ifdef NAG_COMPAT_ILP64
#define NAG_IFMT PRId64
#else
#define NAG_IFMT "d"
#endif

/* The calling convention of a callback. */
#define NAG_CALL
/* No monitor. Only a plain 0 converts to every type of callback in C and in C++. */
#define NULLFN 0

typedef enum { Nag_FALSE, Nag_TRUE } Nag_Boolean;
typedef Nag_Boolean Boolean;
#ifndef FALSE
#define FALSE Nag_FALSE
#endif
#ifndef TRUE
#define TRUE Nag_TRUE
#endif

typedef enum {
    Nag_BoundNotSet = 1181,
    Nag_Bounds,
    Nag_BoundsZero,
    Nag_BoundsEqual,
    Nag_NoBounds,
    Nag_NoBounds_One_Call
} Nag_BoundType;

typedef enum {
    Nag_SimpleBdry = 2670,
    Nag_SimpleOffBdry,
    Nag_Linesearch,
    Nag_UserSet,
    Nag_Random
} Nag_MCSInitMethod;

/* E05JBF's COMM. It owns no memory, so it may be copied. */
typedef struct {
    double comm[100];
} Nag_E05State;

/* The library hands it to the callbacks unread. The caller's fields are p, iuser and user. */
typedef struct {
    Integer flag;
    Nag_Boolean first, last;
    Integer nf;
    Nag_Boolean it_prt, it_maj_prt, sol_sqp_prt, sol_prt, rootnode_sol_prt, node_prt, rootnode_prt,
        g_prt, new_lm;
    Integer needf;
    Pointer p;
    Integer *iuser;
    double *user;
    double *nag_w;
    Integer *nag_iw;
    Pointer nag_p;
    double *nag_print_w;
    Integer *nag_print_iw;
    Integer nrealloc;
} Nag_Comm;

#define NAGCOMM_NULL ((Nag_Comm *)0)

#ifdef NAG_COMPAT_CONST_HANDLER
typedef void (*NAG_ERRHAN)(const char *message, int code, const char *name);
#else
typedef void (*NAG_ERRHAN)(char *message, int code, char *name);
#endif

#define NAG_ERROR_BUF_LEN 512

typedef struct {
    int code;
    Nag_Boolean print;
    char message[NAG_ERROR_BUF_LEN];
    NAG_ERRHAN handler;
    Integer errnum, iflag, ival;
} NagError;

/* In place of a NagError: print the message of an error, and exit. */
#define NAGERR_DEFAULT ((NagError *)0)
/* Make a NagError ready. After SET_FAIL the message of an error is printed. */
#define INIT_FAIL(fail) nag_compat_init_fail(&(fail), Nag_FALSE)
#define SET_FAIL(fail) nag_compat_init_fail(&(fail), Nag_TRUE)

void nag_compat_init_fail(NagError *fail, Nag_Boolean print);

#endif
