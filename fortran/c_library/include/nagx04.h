/* Files, and the names of enumerators and error codes. */
#include "nag.h"

#ifndef NAG_COMPAT_NAGX04_H
#define NAG_COMPAT_NAGX04_H

/* Mode 0 reads, 1 writes and 2 appends. A null or empty name means stdin or stdout. */
void x04acc(const char *filename, Integer mode, Nag_FileID *fileid, NagError *fail);
void x04adc(Nag_FileID fileid, NagError *fail);

/* These give -1 or null for what they do not know. */
int x04nac(const char *enum_string);
const char *x04nbc(int enum_value);
int x04ncc(const char *error_name);
const char *x04ndc(int code);

#endif
