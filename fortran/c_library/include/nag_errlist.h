/* The values of fail.code. */
#include "nag.h"

#ifndef NAG_COMPAT_NAG_ERRLIST_H
#define NAG_COMPAT_NAG_ERRLIST_H

#define NE_NOERROR 0
#define NE_CODE_NOT_SET 1
#define NE_BAD_PARAM 70

/* NAG's numbers for these are not known. */
#define NE_ALLOC_FAIL 101
#define NE_BOUND 102
#define NE_DIV_COMPLETE 103
#define NE_FILE_NOT_READ 104
#define NE_INF_INIT_LIST 105
#define NE_INLIST_CLOSE 106
#define NE_INT 107
#define NE_INT_2 108
#define NE_INTERNAL_ERROR 109
#define NE_LINESEARCH_ERROR 110
#define NE_MONIT_TERMIN 111
#define NE_NO_LICENCE 112
#define NE_NOT_APPEND_FILE 113
#define NE_NOT_CLOSE_FILEID 114
#define NE_NOT_INIT 115
#define NE_NOT_READ_FILE 116
#define NE_NOT_WRITE_FILE 117
#define NE_OBJFUN_TERMIN 118
#define NE_OPT_NOT_READ 119
#define NE_OUT_OF_RANGE 120
#define NE_PARSE_ERROR 121
#define NE_REAL 122
#define NE_REAL_2 123
#define NE_RESCUE_FAILED 124
#define NE_TOO_MANY_FEVALS 125
#define NE_TR_STEP_FAILED 126
#define NE_USER_STOP 127

#endif
