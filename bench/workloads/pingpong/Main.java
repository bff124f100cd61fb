import java.util.concurrent.Executors;
import java.util.concurrent.SynchronousQueue;

public class Main {
  public static void main(String[] args) throws Exception {
    int trips = Integer.parseInt(args[0]);
    SynchronousQueue<Integer> there = new SynchronousQueue<>(), back = new SynchronousQueue<>();
    var pool = Executors.newSingleThreadExecutor();
    pool.submit(() -> {
      for (int i = 0; i < trips; i++) back.put(there.take() + 1);
      return null;
    });
    int ball = 0;
    while (ball < trips) {
      there.put(ball);
      ball = back.take();
    }
    pool.shutdown();
    System.out.println(ball);
  }
}
