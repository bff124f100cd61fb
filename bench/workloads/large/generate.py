"""generate.py FOLDER LINES: writes a Mool program of about that many lines, and its twin in Go.

Each class has a protocol, a list, a string, a loop and branches, and all of them run.
"""
import sys
from pathlib import Path
from string import Template

MOOL_CLASS = Template("""\
class Job$n {
  usage lin Job$n; Open where
    Open = lin{add; Open + check; <lin{total; end} + lin{reason; end}>};
  List<int> items; int limit; string name;

  unit Job$n(int limit) { this.limit = limit; name = "job $n"; }
  unit add(int item) {
    if (item % $a == 0) items.add(item / 2); else items.add(item * $b + 1);
  }
  boolean check() { items.size() > 0 && items[0] < limit }
  int total() {
    int sum = 0;
    for (int item : items) sum = (sum * $a + item) % 1000003;
    sum
  }
  string reason() { name + " is over " + limit }

  static int run(int seed) {
    Job$n job = new Job$n(seed % 1000 + $b);
    for (int i = 0; i < $a; i++) job.add((seed + i) % 100);
    if (job.check()) job.total() else seed + job.reason().length()
  }
}

""")

GO_TYPE = Template("""\
type Job$n struct {
	items []int
	limit int
	name  string
}

func newJob$n(limit int) *Job$n { return &Job$n{limit: limit, name: "job $n"} }
func (job *Job$n) add(item int) {
	if item%$a == 0 {
		job.items = append(job.items, item/2)
	} else {
		job.items = append(job.items, item*$b+1)
	}
}
func (job *Job$n) check() bool { return len(job.items) > 0 && job.items[0] < job.limit }
func (job *Job$n) total() int {
	sum := 0
	for _, item := range job.items {
		sum = (sum*$a + item) % 1000003
	}
	return sum
}
func (job *Job$n) reason() string { return job.name + " is over " + strconv.Itoa(job.limit) }

func run$n(seed int) int {
	job := newJob$n(seed%1000 + $b)
	for i := 0; i < $a; i++ {
		job.add((seed + i) % 100)
	}
	if job.check() {
		return job.total()
	}
	return seed + len(job.reason())
}

""")


def numbers(classes: int) -> list[dict[str, int]]:
    return [{"n": n, "a": 3 + n % 11, "b": 2 + n % 17} for n in range(classes)]


def mool_program(lines: int) -> str:
    jobs = numbers(class_count(lines))
    calls = "".join(f"    seed = Job{job['n']}.run(seed);\n" for job in jobs)
    main = f"class Main {{\n  unit main() {{\n    int seed = 1;\n{calls}    println(seed);\n  }}\n}}\n"
    return "".join(map(MOOL_CLASS.substitute, jobs)) + main


def go_program(lines: int) -> str:
    jobs = numbers(class_count(lines))
    calls = "".join(f"\tseed = run{job['n']}(seed)\n" for job in jobs)
    head = 'package main\n\nimport (\n\t"fmt"\n\t"strconv"\n)\n\n'
    main = f"func main() {{\n\tseed := 1\n{calls}\tfmt.Println(seed)\n}}\n"
    return head + "".join(map(GO_TYPE.substitute, jobs)) + main


def class_count(lines: int) -> int:
    return lines // (MOOL_CLASS.template.count("\n") + 1)


if __name__ == "__main__":
    folder, size = Path(sys.argv[1]), int(sys.argv[2])
    (folder / "main.mool").write_text(mool_program(size))
    (folder / "main.go").write_text(go_program(size))
