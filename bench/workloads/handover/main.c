#include "../../peers/threads.h"

static struct { pthread_mutex_t mutex; long total; } counters[1000];
static pthread_barrier_t barrier;
static long calls, rounds;

static void *work(void *number) {
  for (long round = 0; round < rounds; round++) {
    long first = ((long)number + round) % 2 * 500;
    for (long at = first; at < first + 500; at++) {
      for (long i = 0; i < calls; i++) {
        pthread_mutex_lock(&counters[at].mutex);
        counters[at].total += i;
        pthread_mutex_unlock(&counters[at].mutex);
      }
    }
    pthread_barrier_wait(&barrier);
  }
  return NULL;
}

int main(int argc, char **argv) {
  calls = atol(argv[1]), rounds = atol(argv[2]);
  for (int i = 0; i < 1000; i++) pthread_mutex_init(&counters[i].mutex, NULL);
  pthread_barrier_init(&barrier, NULL, 2);
  run_threads(2, work);
  long total = 0;
  for (int i = 0; i < 1000; i++) total += counters[i].total;
  printf("%ld\n", total);
}
