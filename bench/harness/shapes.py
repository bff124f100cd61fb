"""Programs that grow in one direction each, for bench/scaling."""
from collections.abc import Callable
from runpy import run_path

from .workloads import BENCH

TOKEN = """\
class Token {
  usage lin Token; lin{isValid; <lin{use; end} + lin{drop; end}>};
  int value;
  unit Token(int value) { this.value = value; }
  boolean isValid() { value % 3 != 0 }
  int use() { value }
  unit drop() { }
}
"""


def in_main(statements: str, classes: str = "") -> str:
    """`n` starts as a number that the compiler cannot know."""
    return (f"import std.os;\n{classes}class Main {{ unit main() {{\n"
            f"int n = Os.args().size();\n{statements}println(n);\n}} }}\n")


def classes(lines: int) -> str:
    return run_path(str(BENCH / "workloads/large/generate.py"))["mool_program"](lines)


def method(lines: int) -> str:
    """One method, with locals, objects, branches, loops, a list and a string throughout."""
    steps = "".join(f"Token t{i} = new Token(n + {i});\n"
                    f"if (t{i}.isValid()) n += t{i}.use() % 7; else t{i}.drop();\n"
                    f"for (int i = 0; i < n % 3; i++) xs.add(i + {i});\n"
                    f"int v{i} = n * {i} % 11;\n"
                    f"if (v{i} > 8) text += v{i};\n" for i in range(lines // 5))
    return in_main(f'List<int> xs = [];\nstring text = "";\n{steps}n += xs.size() + text.length();\n', TOKEN)


def live_locals(count: int) -> str:
    """One method whose locals are all still needed at its end, and that can return anywhere."""
    steps = "".join(f'string s{i} = "s" + n;\nint v{i} = n * {i};\nif (n == {i + 1}) return;\n' for i in range(count))
    return in_main(steps + "".join(f"n += s{i}.length() + v{i};\n" for i in range(count)))


def usage(states: int) -> str:
    """One usage, with a method for each state, and a client that goes through them all."""
    steps = "".join(f"S{i} = lin{{m{i}; S{i + 1}}},\n" for i in range(states))
    methods = "".join(f"unit m{i}(int x) {{ total = (total * 3 + x + {i}) % 1009; }}\n" for i in range(states))
    machine = (f"class Machine {{ usage S0 where\n{steps}S{states} = lin{{result; end}};\n"
               f"int total;\n{methods}int result() {{ total }} }}\n")
    calls = "".join(f"machine.m{i}(n);\n" for i in range(states))
    return in_main(f"Machine machine = new Machine();\n{calls}n = machine.result();\n", machine)


def long_sum(terms: int) -> str:
    return in_main("n = " + " + ".join(f"(n ^ {i})" for i in range(terms)) + ";\n")


def chain(arms: int) -> str:
    return in_main(" else ".join(f'if (n == {i}) println("arm {i}");\n' for i in range(arms)))


def loops(depth: int) -> str:
    heads = "".join(f"for (int i{i} = 0; i{i} <= n % 2; i{i}++) {{ xs.add(i{i});\n" for i in range(depth))
    return in_main(f"List<int> xs = [];\n{heads}xs[0] += 1;\n{'}' * depth}\nn = xs.size();\n")


# Each with the smaller of the two sizes that are compared.
ALL: dict[str, tuple[Callable[[int], str], int]] = {
    "classes": (classes, 10_000),
    "method": (method, 2_000),
    "locals": (live_locals, 500),
    "usage": (usage, 500),
    "sum": (long_sum, 1_000),
    "chain": (chain, 500),
    "loops": (loops, 3),
}
