# The Fortran program takes the shared library, and the C program the static one.
CPPFLAGS := $(shell pkg-config --cflags nag_compat)
LIBDIR := $(shell pkg-config --variable=libdir nag_compat)

all: from_fortran from_c

from_fortran: caller.f90
	gfortran $(FFLAGS) $(CPPFLAGS) $< $(shell pkg-config --libs nag_compat) -Wl,-rpath,$(LIBDIR) -o $@

from_c: caller.c
	$(CC) $(CFLAGS) $(CPPFLAGS) $< -static $(shell pkg-config --static --libs nag_compat) -o $@
