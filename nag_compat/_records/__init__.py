"""Records of the solves of a Fortran or C program: reading, replaying and comparing them."""
