# Compiler flags of `make sanitize`. OpenMP is off, so that the tests also run
# on the code that a compiler without it gets.
SANITIZERS = -fsanitize=address,undefined,float-cast-overflow
CFLAGS = -g -O1 -fno-omit-frame-pointer -fno-sanitize-recover=all \
  $(SANITIZERS) -DANYSBM_ASAN
LDFLAGS = $(SANITIZERS)
SHLIB_OPENMP_CFLAGS =
