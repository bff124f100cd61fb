class Buffer {
  final long[] items = new long[64];
  int first, count;

  synchronized void put(long item) throws InterruptedException {
    while (count == 64) wait();
    items[(first + count++) % 64] = item;
    notifyAll();
  }

  synchronized long take() throws InterruptedException {
    while (count == 0) wait();
    long item = items[first];
    first = (first + 1) % 64;
    count--;
    notifyAll();
    return item;
  }
}

public class Main {
  public static void main(String[] args) throws Exception {
    int pairs = Integer.parseInt(args[0]), each = Integer.parseInt(args[1]) / pairs;
    Buffer buffer = new Buffer();
    var total = new java.util.concurrent.atomic.AtomicLong();
    runThreads(2 * pairs, number -> {
      long sum = 0;
      try {
        for (int i = 0; i < each; i++) {
          if (number % 2 == 1) buffer.put(i);
          else sum += buffer.take();
        }
      } catch (InterruptedException error) {
        throw new IllegalStateException(error);
      }
      total.addAndGet(sum);
    });
    System.out.println(total);
  }

  static void runThreads(int count, java.util.function.IntConsumer body) throws Exception {
    Thread[] threads = new Thread[count];
    for (int i = 0; i < count; i++) {
      int number = i;
      (threads[i] = new Thread(() -> body.accept(number))).start();
    }
    for (Thread thread : threads) thread.join();
  }
}
