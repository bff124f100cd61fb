#include "../../peers/threads.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t not_full = PTHREAD_COND_INITIALIZER, not_empty = PTHREAD_COND_INITIALIZER;
static long items[64], first, count, each;
static _Atomic long total;

static void put(long item) {
  pthread_mutex_lock(&mutex);
  while (count == 64) pthread_cond_wait(&not_full, &mutex);
  items[(first + count++) % 64] = item;
  pthread_mutex_unlock(&mutex);
  pthread_cond_signal(&not_empty);
}

static long take(void) {
  pthread_mutex_lock(&mutex);
  while (count == 0) pthread_cond_wait(&not_empty, &mutex);
  long item = items[first];
  first = (first + 1) % 64;
  count--;
  pthread_mutex_unlock(&mutex);
  pthread_cond_signal(&not_full);
  return item;
}

static void *work(void *number) {
  long sum = 0;
  for (long i = 0, last = each; i < last; i++) {
    if ((long)number % 2) put(i);
    else sum += take();
  }
  total += sum;
  return NULL;
}

int main(int argc, char **argv) {
  each = atol(argv[2]) / atol(argv[1]);
  run_threads(2 * atol(argv[1]), work);
  printf("%ld\n", total);
}
