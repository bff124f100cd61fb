#include "../../peers/threads.h"

static _Alignas(64) struct { pthread_mutex_t mutex; long total; } tally = {PTHREAD_MUTEX_INITIALIZER};
static long each, steps;

static void *work(void *number) {
  unsigned long x = (long)number + 1;
  for (long job = 0, count = each; job < count; job++) {
    for (int step = 0; step < steps; step++) x ^= x << 13, x ^= x >> 7, x ^= x << 17;
    pthread_mutex_lock(&tally.mutex);
    tally.total += x & 255;
    pthread_mutex_unlock(&tally.mutex);
  }
  return NULL;
}

int main(int argc, char **argv) {
  each = atol(argv[2]) / atol(argv[1]);
  steps = atol(argv[3]);
  run_threads(atol(argv[1]), work);
  printf("%ld\n", tally.total);
}
