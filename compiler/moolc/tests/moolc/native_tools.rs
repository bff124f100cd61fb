//! Programs are good citizens of Linux, and work with gdb, perf, make and ninja.

use crate::support::{HELLO, Project, repository};

const AUCTION: &str = "class Auction {
  usage lin Auction; *{bid + best};
  int price;

  unit Auction(int start) {
    price = start;
  }

  sync int best() { price }

  sync unit bid(int amount, int shares) {
    int each = amount / shares;
    if (each > price) {
      price = each;
    }
  }
}
";

const MAIN: &str = "class Main {
  unit main() {
    Auction auction = new Auction(10);
    offer(auction, 2);
    println(auction.best());
    spawn offer(auction, 0);
  }

  static unit offer(Auction auction, int shares) {
    auction.bid(100, shares);
  }
}
";

const BUSY: &str = "class Work {
  static int fib(int n) {
    if (n < 2) return n;
    fib(n - 1) + fib(n - 2)
  }
}
class Main { unit main() { int sum = 0; for (int i = 0; i < 38; i++) sum += Work.fib(i); println(sum); } }
";

fn auction() -> Project {
    Project::new(&[("auction.mool", AUCTION), ("main.mool", MAIN)])
}

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest =
            rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in its place:\n{text}")).1;
    }
}

fn gdb(project: &Project, flags: &str, commands: &str) -> String {
    project.write("commands", commands.replace("; ", "\n"));
    project
        .shell(&format!("moolc build {flags} -o out && gdb -nx -batch -x commands ./out 2>&1"))
        .ok()
}

#[test]
#[ignore = "needs gdb"]
fn gdb_breaks_at_a_line_steps_and_shows_a_backtrace() {
    let commands = "break auction.mool:12; run; backtrace; next; next; delete; finish; \
                    break Auction.best; continue";
    assert_in_order(
        &gdb(&auction(), "--debug", commands),
        &[
            "Breakpoint 1, Auction.bid () at auction.mool:12\n12\t    int each = amount / shares;",
            "#0  Auction.bid () at auction.mool:12\n",
            " in Main.offer () at main.mool:10\n",
            " in Main.main () at main.mool:4\n",
            "\n13\t    if (each > price) {\n14\t      price = each;\n",
            "Breakpoint 2, Auction.best () at auction.mool:9\n",
        ],
    );
}

#[test]
#[ignore = "needs gdb"]
fn gdb_steps_into_methods_and_over_the_runtime() {
    let commands = "break main.mool:4; run; step; backtrace 2; delete; break main.mool:5; continue; \
                    next; backtrace 1";
    assert_in_order(
        &gdb(&auction(), "--debug", commands),
        &[
            "#0  Main.offer () at main.mool:10\n",
            "Main.main () at main.mool:4\n",
            "#0  Main.main () at main.mool:6\n",
        ],
    );
}

#[test]
#[ignore = "needs gdb"]
fn gdb_unwinds_an_optimised_build_with_or_without_lines() {
    let project = Project::of(BUSY);
    let commands = "break Work.fib; ignore 1 1000; run; backtrace";
    assert_in_order(
        &gdb(&project, "", commands),
        &["in Work.fib ()\n", "in Work.fib ()\n", "start_thread"],
    );
    assert_in_order(
        &gdb(&project, "-g", commands),
        &["#0 ", "Work.fib () at main.mool:", "Work.fib () at main.mool:4\n"],
    );
}

#[test]
#[ignore = "needs perf"]
fn perf_names_methods_and_lines() {
    let project = Project::of(BUSY);
    project
        .shell("moolc build -g -o out && perf record -q -N -e cpu-clock:u -F 500 -o data ./out")
        .ok();
    let hottest =
        |key| project.shell(&format!("perf report -q -i data --sort {key} | head -1")).ok();
    assert_in_order(&hottest("symbol"), &["Work.fib"]);
    assert_in_order(&hottest("srcline"), &["main.mool:"]);
}

#[test]
fn an_error_in_a_debug_build_shows_the_call_chain() {
    let ran = auction().moolc(&["run", "--debug"]).fails(70, &[]);
    assert_eq!(ran.stdout, "50\n");
    let chain = [
        "division by zero",
        "auction.mool:12:",
        "Auction.bid",
        "Main.offer",
        "main.mool:10:",
        "main.mool:6:",
    ];
    assert_in_order(&ran.stderr, &chain);
}

#[test]
fn a_program_is_hardened_and_needs_only_the_c_library() {
    let project = Project::of(HELLO);
    for flags in ["", "--debug"] {
        let elf = project.shell(&format!("moolc build {flags} -o out && readelf -hldW out")).ok();
        assert_in_order(
            &elf,
            &["Position-Independent", "GNU_EH_FRAME", "GNU_STACK", " RW  0x", "GNU_RELRO"],
        );
        assert!(!elf.contains("TEXTREL") && !elf.contains("RWE"), "{elf}");
        let needed = elf.lines().filter_map(|line| line.split_once("Shared library: ["));
        for (_, library) in needed {
            assert!(
                ["libc.", "libm.", "libpthread.", "ld-linux"]
                    .iter()
                    .any(|it| library.starts_with(it)),
                "{library}"
            );
        }
    }
}

#[test]
fn a_static_program_needs_nothing() {
    let project = auction();
    let elf = project.shell("moolc build --static -o out && readelf -hldW out").ok();
    assert!(
        elf.contains("Position-Independent") && !elf.contains("INTERP") && !elf.contains("NEEDED"),
        "{elf}"
    );
    assert_eq!(project.shell("./out").fails(70, &["division by zero"]).stdout, "50\n");
}

#[test]
fn a_program_holds_only_the_parts_of_the_runtime_that_it_uses() {
    let writes = "import std.io; class Main { unit main() {
        var file = new FileWriter(\"x\");
        if (!file.open()) fail(file.error());
        if (!file.close()) fail(file.error()); } }";
    let project = Project::new(&[("hello.mool", HELLO), ("writes.mool", writes)]);
    let symbols =
        |name| project.shell(&format!("moolc build {name}.mool && readelf -sW {name}")).ok();
    assert!(symbols("writes").contains("mool_open_writer"));
    assert!(!symbols("hello").contains("mool_open_writer"));
}

#[test]
fn only_debug_and_g_add_lines() {
    let project = Project::of(HELLO);
    let has_lines = |flags| {
        project
            .shell(&format!("moolc build {flags} -o out && readelf -SW out"))
            .ok()
            .contains(".debug_line")
    };
    assert_eq!(["", "-g", "--debug"].map(has_lines), [false, true, true]);
}

#[test]
fn a_build_for_this_processor_runs() {
    assert_eq!(Project::of(HELLO).moolc(&["run", "--cpu", "native"]).ok(), "hello\n");
}

#[test]
fn the_same_source_gives_the_same_bytes_in_any_folder_with_any_number_of_threads() {
    for flags in ["", "--debug", "-g --static"] {
        let build = |threads| {
            let project = Project::new(&[]);
            std::os::unix::fs::symlink(repository("examples/auction"), project.path("auction"))
                .unwrap();
            project
                .shell(&format!(
                    "RAYON_NUM_THREADS={threads} moolc build auction {flags} -o out{threads}"
                ))
                .ok();
            project.read(&format!("out{threads}"))
        };
        assert!(build(1) == build(4), "two builds with {flags:?} differ");
    }
}

fn with_module() -> Project {
    Project::new(&[
        (
            "my app/main.mool",
            "import lib; import std.os; class Main { unit main() { println(Lib.N); } }",
        ),
        ("my app/lib/a $b #c.mool", "class Lib { const int N = 1; }"),
        ("my app/unused/unused.mool", ""),
    ])
}

/// Builds, finds nothing to do, and builds again once an imported file changes.
fn assert_follows_the_depfile(project: &Project, tool: &str) {
    let step = |before: &str| {
        let said = project.shell(&format!("{before}; {tool} && ./out")).ok();
        (said.contains("moolc build"), said.lines().last().unwrap().to_owned())
    };
    assert_eq!(step("true"), (true, "1".into()));
    assert_eq!(step("touch my*/unused/*"), (false, "1".into()));
    assert_eq!(step("sleep 0.02; sed -i s/1/2/ my*/lib/*"), (true, "2".into()));
    assert_eq!(
        step("sed -i s/2/3/ my*/lib/*; mv my*/lib/* 'my app/lib/b.mool'"),
        (true, "3".into())
    );
    assert_eq!(step("true"), (false, "3".into()));
    assert_eq!(step("sleep 0.02; echo 'class New {}' >'my app/lib/new.mool'"), (true, "3".into()));
    assert_eq!(step("true"), (false, "3".into()));
}

#[test]
fn the_depfile_lists_what_was_read() {
    let project = with_module();
    project.moolc(&["build", "my app", "-o", "out", "--depfile", "out.d"]).ok();
    let inputs =
        [r"my\ app/main.mool", r"my\ app/lib/a\ $$b\ \#c.mool", r"my\ app", r"my\ app/lib"];
    let rule = format!("out: {}\n{}:\n", inputs.join(" "), inputs.join(":\n"));
    assert_eq!(project.shell("cat out.d").ok(), rule);
}

#[test]
#[ignore = "needs make"]
fn make_follows_the_depfile() {
    let project = with_module();
    project
        .write("Makefile", "out:\n\tmoolc build 'my app' -o $@ --depfile $@.d\n-include out.d\n");
    assert_follows_the_depfile(&project, "make");
}

#[test]
#[ignore = "needs ninja"]
fn ninja_follows_the_depfile() {
    let project = with_module();
    let rule = "rule mool\n  command = moolc build 'my app' -o $out --depfile $out.d\n  depfile = $out.d\n";
    project.write("build.ninja", format!("{rule}build out: mool\n"));
    assert_follows_the_depfile(&project, "ninja");
}

#[test]
#[ignore = "needs the aarch64 toolchain and qemu"]
fn aarch64_has_call_chains_lines_and_static_programs() {
    let project = auction();
    let build = "moolc build --target aarch64-unknown-linux-gnu -o out";
    let ran = project.shell(&format!("{build} --static --debug && qemu-aarch64 ./out"));
    assert_in_order(
        &ran.fails(70, &[]).stderr,
        &["auction.mool:12:", "Main.offer", "main.mool:10:"],
    );
    let tables = project.shell("readelf --debug-dump=decodedline -W out 2>&1").ok();
    assert!(tables.contains("auction.mool") && !tables.contains("Warning"), "{tables}");
    project.shell(&format!("CC=cc {build}")).fails(1, &["must be a C compiler for aarch64"]);
    project.shell(&format!("CC=gone {build}")).fails(1, &["gcc-aarch64-linux-gnu"]);
}
