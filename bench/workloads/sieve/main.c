#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static long *primes_below(long limit, long *count) {
  bool *crossed = calloc(limit, sizeof *crossed);
  long *primes = NULL, room = 0;
  *count = 0;
  for (long n = 2; n < limit; n++) {
    if (crossed[n]) continue;
    if (*count == room) primes = realloc(primes, (room = 2 * room + 4) * sizeof *primes);
    primes[(*count)++] = n;
    for (long multiple = n * n; multiple < limit; multiple += n) crossed[multiple] = true;
  }
  free(crossed);
  return primes;
}

int main(int argc, char **argv) {
  long limit = atol(argv[1]), total = 0, count;
  for (long round = 0; round < 40; round++) {
    long *primes = primes_below(limit + round, &count);
    for (long i = 0; i < count; i++) total += primes[i];
    free(primes);
  }
  printf("%ld\n", total);
}
