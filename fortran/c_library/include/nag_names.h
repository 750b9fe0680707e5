/* The long names of the functions. */
#include "nag.h"

#ifndef NAG_COMPAT_NAG_NAMES_H
#define NAG_COMPAT_NAG_NAMES_H

#define nag_opt_bounds_bobyqa_func e04jcc
#define nag_opt_bounds_qa_no_deriv e04jcc

#define nag_glopt_bnd_mcs_init e05jac
#define nag_glopt_bnd_mcs_solve e05jbc
#define nag_glopt_bnd_mcs_optset_file e05jcc
#define nag_glopt_bnd_mcs_optset_string e05jdc
#define nag_glopt_bnd_mcs_optset_char e05jec
#define nag_glopt_bnd_mcs_optset_int e05jfc
#define nag_glopt_bnd_mcs_optset_real e05jgc
#define nag_glopt_bnd_mcs_option_check e05jhc
#define nag_glopt_bnd_mcs_optget_int e05jkc
#define nag_glopt_bnd_mcs_optget_real e05jlc

#define nag_file_open x04acc
#define nag_open_file x04acc
#define nag_file_close x04adc
#define nag_close_file x04adc
#define nag_enum_name_to_value x04nac
#define nag_enum_value_to_name x04nbc
#define nag_error_name_to_code x04ncc
#define nag_code_to_error_name x04ndc

#endif
