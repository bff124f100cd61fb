#include <stdio.h>
#include <stdlib.h>

static long placings(long all, long columns, long rising, long falling) {
  if (columns == all) return 1;
  long found = 0;
  for (long free = all & ~(columns | rising | falling); free; free &= free - 1) {
    long queen = free & -free;
    found += placings(all, columns | queen, (rising | queen) << 1, (falling | queen) >> 1);
  }
  return found;
}

static long fibonacci(long n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

int main(int argc, char **argv) {
  long size = atol(argv[1]);
  printf("%ld %ld\n", placings((1L << size) - 1, 0, 0, 0), fibonacci(size + 26));
}
