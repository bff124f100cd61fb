import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Executors;

public class Main {
  public static void main(String[] args) throws Exception {
    int senders = Integer.parseInt(args[0]), each = Integer.parseInt(args[1]) / senders;
    var channel = new ArrayBlockingQueue<Integer>(Integer.parseInt(args[2]));
    var pool = Executors.newCachedThreadPool();
    for (int t = 0; t < senders; t++) {
      pool.submit(() -> {
        for (int i = 0; i < each; i++) channel.put(i);
        return null;
      });
    }
    long total = 0;
    for (int i = 0; i < senders * each; i++) total += channel.take();
    pool.shutdown();
    System.out.println(total);
  }
}
