/* Mark 26 declares the Fortran routines, such as e04jcf_, here. */
#include "nag.h"
