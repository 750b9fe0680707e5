/* Files. A Nag_FileID is a file descriptor, so the library keeps no table of them. A Fortran unit
 * would not do: it cannot share stdin with scanf, nor a file with another unit. */
#define _POSIX_C_SOURCE 200809L
#include "bridge.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { AT_END = -1, UNREADABLE = -2 };

static const struct {
    int flags, standard_stream, code;
    const char *verb;
} modes[] = {
    {O_RDONLY, STDIN_FILENO, NE_NOT_READ_FILE, "read"},
    {O_WRONLY | O_CREAT | O_TRUNC, STDOUT_FILENO, NE_NOT_WRITE_FILE, "write"},
    {O_WRONLY | O_CREAT | O_APPEND, STDOUT_FILENO, NE_NOT_APPEND_FILE, "append"},
};

static bool is_descriptor(Nag_FileID fileid) { return fileid >= 0 && fileid == (int)fileid; }

void x04acc(const char *filename, Integer mode, Nag_FileID *fileid, NagError *fail) {
    if (!GIVEN(fileid)) return;
    *fileid = -1;
    if (mode < 0 || mode >= (Integer)LENGTH(modes)) {
        nag_compat_c_fail(__func__, fail, NE_INT, "mode is %" NAG_IFMT ".\n  It must be 0, 1 or 2.",
                          mode);
        return;
    }
    bool named = filename && *filename;
    *fileid = named ? open(filename, modes[mode].flags, 0666) : modes[mode].standard_stream;
    if (*fileid >= 0) {
        nag_compat_c_succeed(fail);
    } else {
        nag_compat_c_fail(__func__, fail, modes[mode].code, "\"%s\" cannot be opened to %s.\n  %s.",
                          filename, modes[mode].verb, strerror(errno));
    }
}

void x04adc(Nag_FileID fileid, NagError *fail) {
    if (is_descriptor(fileid) && (fileid <= STDERR_FILENO || close((int)fileid) == 0)) {
        nag_compat_c_succeed(fail);
    } else {
        nag_compat_c_fail(__func__, fail, NE_NOT_CLOSE_FILEID,
                          "fileid is %" NAG_IFMT ", which cannot be closed.", fileid);
    }
}

int nag_compat_c_next_byte(Nag_FileID fileid) {
    if (fileid == STDIN_FILENO) {
        int byte = getchar();
        return byte != EOF ? byte : ferror(stdin) ? UNREADABLE : AT_END;
    }
    if (!is_descriptor(fileid)) return UNREADABLE;
    unsigned char byte;
    switch (read((int)fileid, &byte, 1)) {
    case 1: return byte;
    case 0: return AT_END;
    default: return UNREADABLE;
    }
}
