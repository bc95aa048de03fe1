# Compiler flags of `make valgrind`, which runs one thread at a time anyway.
CFLAGS = -g -O1 -DANYSBM_VALGRIND
SHLIB_OPENMP_CFLAGS =
