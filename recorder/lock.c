/* Every lock begins at byte 0, so any two conflict. Its length says who holds it: the system tells
 * that to others from the first instant, before anything can have been written. */
#define _XOPEN_SOURCE 700
#include "lock.h"

#include <errno.h>
#include <fcntl.h>

#include "launch.h"

/* So many launches are told apart. The length must fit in 31 bits. */
enum { LAUNCHES = 1 << 29 };

/* It is 0, which means the whole file, if the rank is beyond doubt. */
static off_t length(bool is_resuming) {
    const struct nagrec_place *place = nagrec_place();
    return place->is_hearsay ? 2 * (off_t)(1 + place->launch.id % LAUNCHES) + is_resuming : 0;
}

enum nagrec_holder nagrec_holder(int descriptor) {
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    if (fcntl(descriptor, F_GETLK, &lock) != 0) return NAGREC_NO_LOCKS;
    if (lock.l_type == F_UNLCK) return NAGREC_NO_OTHER;
    if (lock.l_len == 0) return NAGREC_STRANGER;
    if (lock.l_len == length(true)) return NAGREC_RESUMING_RIVAL;
    return lock.l_len == length(false) ? NAGREC_RIVAL : NAGREC_STRANGER;
}

enum nagrec_holder nagrec_lock(int descriptor, bool is_resuming) {
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_len = length(is_resuming)};
    if (fcntl(descriptor, F_SETLK, &lock) == 0) return NAGREC_NO_OTHER;
    if (errno != EACCES && errno != EAGAIN) return NAGREC_NO_LOCKS;
    enum nagrec_holder holder = nagrec_holder(descriptor);
    return holder > NAGREC_STRANGER ? holder : NAGREC_STRANGER;
}
