#include <stdio.h>
#include <stdlib.h>

typedef long (*Tariff)(long weight);
static long flat(long weight) { return 40; }
static long by_weight(long weight) { return 5 + 3 * weight; }

typedef struct { Tariff tariff; long budget, weight; } Order;

int main(int argc, char **argv) {
  Tariff tariffs[] = {flat, by_weight, by_weight};
  long count = atol(argv[1]), change = 0, cancelled = 0;
  for (long first = 0; first < count; first += 100) {
    Order batch[100];
    for (long id = first; id < first + 100; id++) {
      Order order = {tariffs[id % 3], id % 128};
      for (long item = 0; item <= id % 4; item++) order.weight += id % 8 + item;
      batch[id - first] = order;
    }
    for (Order *order = batch; order < batch + 100; order++) {
      order->budget -= order->tariff(order->weight);
      if (order->budget >= 0) change += order->budget; else cancelled++;
    }
  }
  printf("%ld %ld\n", change, cancelled);
}
