#include "../../peers/threads.h"

static struct { pthread_mutex_t mutex; long calls, total; } counter = {PTHREAD_MUTEX_INITIALIZER};
static long each;

static void *work(void *number) {
  for (long i = 0, count = each; i < count; i++) {
    pthread_mutex_lock(&counter.mutex);
    counter.calls++;
    counter.total += i;
    pthread_mutex_unlock(&counter.mutex);
  }
  return NULL;
}

int main(int argc, char **argv) {
  each = atol(argv[2]) / atol(argv[1]);
  run_threads(atol(argv[1]), work);
  printf("%ld %ld\n", counter.calls, counter.total);
}
