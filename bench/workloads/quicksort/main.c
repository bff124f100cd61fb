#include <stdio.h>
#include <stdlib.h>

static void sort(long *xs, long low, long high) {
  if (low >= high) return;
  long pivot = xs[(low + high) / 2], i = low, j = high;
  while (i <= j) {
    while (xs[i] < pivot) i++;
    while (xs[j] > pivot) j--;
    if (i <= j) {
      long held = xs[i];
      xs[i++] = xs[j];
      xs[j--] = held;
    }
  }
  sort(xs, low, j);
  sort(xs, i, high);
}

int main(int argc, char **argv) {
  long count = atol(argv[1]), *xs = malloc(count * sizeof *xs), seed = 1, digest = 0;
  for (long i = 0; i < count; i++) xs[i] = seed = seed * 48271 % 2147483647;
  sort(xs, 0, count - 1);
  for (long i = 0; i < count; i++) digest = (digest * 31 + xs[i]) % 1000000007;
  printf("%ld\n", digest);
}
