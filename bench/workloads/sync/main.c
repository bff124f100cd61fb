#include "../../peers/threads.h"

typedef struct { pthread_mutex_t mutex; long calls, total; } Counter;
static Counter counter = {PTHREAD_MUTEX_INITIALIZER}, other = {PTHREAD_MUTEX_INITIALIZER};
static long each, alternate;

static void add(Counter *counter, long amount) {
  pthread_mutex_lock(&counter->mutex);
  counter->calls++;
  counter->total += amount;
  pthread_mutex_unlock(&counter->mutex);
}

static void *work(void *number) {
  long count = each;
  if (alternate) for (long i = 0; i < count; i += 2) add(&counter, i), add(&other, i);
  else for (long i = 0; i < count; i++) add(&counter, i);
  return NULL;
}

int main(int argc, char **argv) {
  each = atol(argv[2]) / atol(argv[1]), alternate = atol(argv[3]);
  run_threads(atol(argv[1]), work);
  printf("%ld %ld\n%ld %ld\n", counter.calls, counter.total, other.calls, other.total);
}
