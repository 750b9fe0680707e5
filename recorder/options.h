/* The options of E05JBF, as the library's own query routines give them. */
#ifndef NAGREC_OPTIONS_H
#define NAGREC_OPTIONS_H

#include "library.h"

/* Add the fields that depend on which library it is, and not on the problem. */
void nagrec_library_fields(struct nagrec_text *fields, const double *comm, const nagrec_int *lcomm);

/* Add a field for each option that the program has set. */
void nagrec_option_fields(struct nagrec_text *fields, const double *comm, const nagrec_int *lcomm);

#endif
