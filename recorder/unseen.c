/* The linker's --wrap reaches only the objects on its line, and not a shared library's calls. Its
 * -u nagrec_unseen brings this in, so that such a program says why it has left no record. */
#include <stdlib.h>

#include "launch.h"
#include "library.h"

const char nagrec_unseen = 1;

#ifndef NAGREC_PRELOAD
/* It is usual for ranks above 0 to make no solve. */
__attribute__((destructor)) static void say_if_unseen(void) {
    const char *name = getenv("NAG_COMPAT_RECORD");
    if (!name || !*name || nagrec_launcher_rank() > 0 || nagrec_any_solve_was_seen()) return;
    nagrec_say("This process recorded nothing in %s, since no call of E04JCF or E05JBF came "
               "through the recorder. If the call is in a shared library of your own, link that "
               "library with the flags of `nag-compat config --record`", name);
}
#endif
