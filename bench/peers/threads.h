// What the C peers share: running one function on several threads.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

// Runs `body` on `count` threads, each given its number, and waits for them.
static void run_threads(long count, void *(*body)(void *)) {
  pthread_t threads[count];
  for (long i = 0; i < count; i++) pthread_create(&threads[i], NULL, body, (void *)i);
  for (long i = 0; i < count; i++) pthread_join(threads[i], NULL);
}
