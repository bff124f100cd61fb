public class Main {
  record Tree(Tree left, Tree right) {
    long count() { return left != null && right != null ? 1 + left.count() + right.count() : 1; }
  }

  static Tree grow(int depth) {
    return depth == 0 ? new Tree(null, null) : new Tree(grow(depth - 1), grow(depth - 1));
  }

  public static void main(String[] args) {
    int deepest = Integer.parseInt(args[0]);
    Tree kept = grow(deepest);
    for (int depth = 4; depth <= deepest; depth += 4) {
      long nodes = 0;
      for (int i = 0; i < 1 << (deepest - depth + 4); i++) nodes += grow(depth).count();
      System.out.println(depth + " " + nodes);
    }
    System.out.println(kept.count());
  }
}
