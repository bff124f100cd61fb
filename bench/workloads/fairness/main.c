#include "../../peers/threads.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static unsigned long x = 1;
static long batch, steps, stop, longest[8];

static long now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000 + time.tv_nsec;
}

static void *work(void *number) {
  for (long before = now(), after; before < stop; before = after) {
    for (long i = 0; i < batch; i++) {
      pthread_mutex_lock(&mutex);
      for (long step = 0; step < steps; step++) x ^= x << 13, x ^= x >> 7;
      pthread_mutex_unlock(&mutex);
    }
    after = now();
    if (after - before > longest[(long)number]) longest[(long)number] = after - before;
  }
  return NULL;
}

int main(int argc, char **argv) {
  batch = atol(argv[1]), steps = atol(argv[2]), stop = now() + 500000000;
  run_threads(8, work);
  for (int i = 1; i < 8; i++) if (longest[i] > longest[0]) longest[0] = longest[i];
  printf("%s\n%ld\n", x ? "true" : "false", longest[0]);
}
