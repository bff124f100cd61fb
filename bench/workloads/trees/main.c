#include <stdio.h>
#include <stdlib.h>

typedef struct Tree { struct Tree *left, *right; } Tree;

static Tree *grow(long depth) {
  Tree *tree = malloc(sizeof *tree);
  tree->left = depth ? grow(depth - 1) : NULL;
  tree->right = depth ? grow(depth - 1) : NULL;
  return tree;
}

static long count(const Tree *tree) {
  return tree->left && tree->right ? 1 + count(tree->left) + count(tree->right) : 1;
}

static void drop(Tree *tree) {
  if (!tree) return;
  drop(tree->left);
  drop(tree->right);
  free(tree);
}

int main(int argc, char **argv) {
  long deepest = atol(argv[1]);
  Tree *kept = grow(deepest);
  for (long depth = 4; depth <= deepest; depth += 4) {
    long nodes = 0;
    for (long i = 0; i < 1L << (deepest - depth + 4); i++) {
      Tree *tree = grow(depth);
      nodes += count(tree);
      drop(tree);
    }
    printf("%ld %ld\n", depth, nodes);
  }
  printf("%ld\n", count(kept));
}
