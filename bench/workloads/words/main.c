#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WORDS = 1 << 16 };

int main(int argc, char **argv) {
  const char *stems[] = {"mool", "usage", "state", "linear", "shared", "object", "thread"};
  static struct { char *word; long count; } counts[MOST_WORDS];
  long lines = atol(argv[1]), seed = 1, words = 0, digest = 0;
  hcreate(2 * MOST_WORDS);
  for (long i = 0; i < lines; i++) {
    char line[128], *end = stpcpy(line, "the");
    for (int j = 0; j < 8; j++) {
      seed = seed * 48271 % 2147483647;
      end += sprintf(end, " %s%ld", stems[seed % 7], seed % 5000);
    }
    for (char *word = strtok(line, " "); word; word = strtok(NULL, " ")) {
      ENTRY *entry = hsearch((ENTRY){word}, FIND);
      if (!entry) {
        counts[words].word = strdup(word);
        entry = hsearch((ENTRY){counts[words].word, &counts[words].count}, ENTER);
        words++;
      }
      ++*(long *)entry->data;
    }
  }
  for (long i = 0; i < words; i++) digest += strlen(counts[i].word) * counts[i].count;
  printf("%ld %ld\n", words, digest);
}
