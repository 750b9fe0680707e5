"""The files of make, CMake, Meson and the shell: where they expect NAG, and how to redirect them.

Nothing is run, not even ``make -n``, which would carry out a Makefile's ``$(shell ...)``.
"""
