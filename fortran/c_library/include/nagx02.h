/* Machine constants, each under its short names and its long names. */
#include "nag.h"

#ifndef NAG_COMPAT_NAGX02_H
#define NAG_COMPAT_NAGX02_H

#define X02AHC 1.42724769270596e+45 /* 2^150 */
#define x02ahc X02AHC
#define nag_max_sine_argument X02AHC
#define nag_machine_sinarg_max X02AHC

#define X02AJC (DBL_EPSILON / 2)
#define x02ajc X02AJC
#define nag_machine_precision X02AJC

#define X02AKC DBL_MIN
#define x02akc X02AKC
#define nag_real_smallest_number X02AKC
#define nag_machine_real_smallest X02AKC

#define X02ALC DBL_MAX
#define x02alc X02ALC
#define nag_real_largest_number X02ALC
#define nag_machine_real_largest X02ALC

#define X02AMC 2.2250738585072019e-308 /* the next number above DBL_MIN */
#define x02amc X02AMC
#define nag_real_safe_small_number X02AMC
#define nag_machine_real_safe X02AMC

#define X02ANC X02AMC
#define x02anc X02ANC
#define nag_complex_safe_small_number X02ANC
#define nag_machine_complex_safe X02ANC

#ifdef NAG_COMPAT_ILP64
#define X02BBC INT64_MAX
#else
#define X02BBC INT_MAX
#endif
#define x02bbc X02BBC
#define nag_max_integer X02BBC
#define nag_machine_integer_max X02BBC

#define X02BEC ((Integer)DBL_DIG)
#define x02bec X02BEC
#define nag_decimal_digits X02BEC
#define nag_machine_decimal_digits X02BEC

#define X02BHC ((Integer)FLT_RADIX)
#define x02bhc X02BHC
#define nag_real_base X02BHC
#define nag_machine_model_base X02BHC

#define X02BJC ((Integer)DBL_MANT_DIG)
#define x02bjc X02BJC
#define nag_real_base_digits X02BJC
#define nag_machine_model_digits X02BJC

#define X02BKC ((Integer)DBL_MIN_EXP)
#define x02bkc X02BKC
#define nag_real_min_exponent X02BKC
#define nag_machine_model_minexp X02BKC

#define X02BLC ((Integer)DBL_MAX_EXP)
#define x02blc X02BLC
#define nag_real_max_exponent X02BLC
#define nag_machine_model_maxexp X02BLC

#endif
