#include "../../peers/threads.h"

static struct { pthread_mutex_t mutex; long balance; } accounts[1000];
static long each;

static void add(long account, long amount) {
  pthread_mutex_lock(&accounts[account].mutex);
  accounts[account].balance += amount;
  pthread_mutex_unlock(&accounts[account].mutex);
}

static void *work(void *number) {
  unsigned long seed = (long)number;
  for (long i = 0, count = each; i < count; i++) {
    seed = seed * 6364136223846793005 + 1442695040888963407;
    add((seed >> 44) % 1000, -5);
    add((seed >> 24 & 1048575) % 1000, 5);
  }
  return NULL;
}

int main(int argc, char **argv) {
  each = atol(argv[2]) / atol(argv[1]);
  for (int i = 0; i < 1000; i++) pthread_mutex_init(&accounts[i].mutex, NULL);
  run_threads(atol(argv[1]), work);
  long checksum = 0;
  for (int i = 0; i < 1000; i++) checksum += i * accounts[i].balance;
  printf("%ld\n", checksum);
}
