//! `moolc test`: builds the tests into one program, and runs each in a process of its own.

use std::io::{self, Read};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ExitCode, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use moolc_check::{Analysis, Options};
use moolc_hir::{Method, MethodId, Program, Ty};
use moolc_syntax::Sources;

use crate::backend::{Backend, CodeArgs};
use crate::failure::{Failure, Outcome};
use crate::frontend::ProgramArgs;
use crate::{crash, files, launch, output};

const TEST_FOLDERS: [&str; 2] = ["test", "tests"];

/// Of a failed test's output, only the end is shown.
const SHOWN_BYTES: usize = 16 << 10;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Run only the tests whose `Class.method` contains this
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,

    /// Fail a test that runs for longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,

    #[command(flatten)]
    code: CodeArgs,
}

struct Test {
    method: MethodId,
    name: String,
}

/// How a test's process ended, and the end of what it wrote to either stream.
struct Run {
    status: Option<ExitStatus>,
    written: String,
}

pub fn run(mut args: Args) -> Outcome {
    args.program.paths = with_test_folders(&args.program.paths);
    let backend = Backend::for_host(&args.code)?;
    let analysis = args.program.accept(&Options::default())?.analysis;
    let tests = find_tests(&analysis, args.filter.as_deref())?;
    let entries: Vec<MethodId> = tests.iter().map(|test| test.method).collect();
    let program = launch::Program::load("test", &backend.compile(&analysis, &entries)?)?;

    crash::stage("running the tests");
    let mut failures = String::new();
    let mut failed = 0;
    // One at a time, since tests may share files, and each may have threads of its own.
    for (index, test) in tests.iter().enumerate() {
        output::print(format!("test {} ... ", test.name).as_bytes())?;
        let run = run_test(&program, index, args.timeout).map_err(launch::cannot_run)?;
        let passed = run.status.is_some_and(|status| status.success());
        output::print(if passed { b"ok\n" } else { b"FAILED\n" })?;
        if !passed {
            failed += 1;
            failures += &describe_failure(test, &run, &analysis, args.timeout);
        }
    }
    let passed = tests.len() - failed;
    output::print(format!("{failures}\n{passed} passed, {failed} failed\n").as_bytes())?;
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// A program's folder and its test folders go together, whichever of them is named alone.
fn with_test_folders(paths: &[PathBuf]) -> Vec<PathBuf> {
    let paths = files::or_current(paths);
    let [only] = &paths[..] else { return paths };
    let has_sources = |folder: &Path| files::in_folder(folder).is_ok_and(|all| !all.is_empty());
    let parent = files::folder_of(only);
    if TEST_FOLDERS.iter().any(|name| only.ends_with(name)) && has_sources(parent) {
        return vec![parent.to_owned(), only.clone()];
    }
    let below = TEST_FOLDERS.iter().map(|name| only.join(name)).filter(|it| has_sources(it));
    paths.iter().cloned().chain(below).collect()
}

/// The tests of the program and of the modules that it imports, in source order.
fn find_tests(analysis: &Analysis, filter: Option<&str>) -> Result<Vec<Test>, Failure> {
    let program = &analysis.program;
    let mut tests = Vec::new();
    for class in program.classes.values().filter(|class| !class.is_std()) {
        for &id in &class.methods {
            let method = &program.methods[id];
            if !method.name.starts_with("test") || !method.is_static && method.result != Ty::UNIT {
                continue;
            }
            let module = if class.module.is_empty() { "" } else { &format!("{}.", class.module) };
            let name = format!("{module}{}.{}", class.name, method.name);
            match obstacle(program, method) {
                Some(why) => {
                    let place = analysis.sources.location(method.name_span);
                    output::say(&format!("{place}: note: `{name}` is not run as a test: {why}\n"));
                }
                None if filter.is_none_or(|text| name.contains(text)) => {
                    tests.push(Test { method: id, name });
                }
                None => {}
            }
        }
    }
    match filter {
        _ if !tests.is_empty() => Ok(tests),
        Some(text) => Err(Failure::Failed(format!("no test has `{text}` in its name"))),
        None => Err(Failure::Failed(
            "there are no tests; a test is a method such as `static unit testSum() { ... }`".into(),
        )),
    }
}

fn obstacle(program: &Program, method: &Method) -> Option<&'static str> {
    if !method.is_static {
        Some("it is not `static`")
    } else if method.result != Ty::UNIT {
        Some("its result is not `unit`")
    } else if !method.params.is_empty() {
        Some("it has parameters")
    } else if !program.classes[method.class].type_params.is_empty() {
        Some("its class is generic")
    } else {
        None
    }
}

fn run_test(program: &launch::Program, index: usize, seconds: u32) -> io::Result<Run> {
    let (reader, writer) = io::pipe()?;
    let mut child = program
        .command()
        .env(moolc_ir::ENTRY_VARIABLE, index.to_string())
        .stdin(Stdio::null())
        .stdout(writer.try_clone()?)
        .stderr(writer)
        .spawn()?;
    let written = thread::Builder::new().spawn(|| read_tail(reader));
    let status = wait_at_most(&mut child, Duration::from_secs(seconds.into()))?;
    let written = written?.join().expect("reading does not panic")?;
    Ok(Run { status, written: String::from_utf8_lossy(&written).into_owned() })
}

/// Reads to the end, and keeps only the last of it: a test may print without end.
fn read_tail(mut reader: impl Read) -> io::Result<Vec<u8>> {
    let mut tail = Vec::new();
    while reader.by_ref().take(SHOWN_BYTES as u64).read_to_end(&mut tail)? > 0 {
        if tail.len() > SHOWN_BYTES {
            tail.splice(..tail.len() - SHOWN_BYTES, *b"...");
        }
    }
    Ok(tail)
}

fn wait_at_most(child: &mut Child, limit: Duration) -> io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    while start.elapsed() < limit {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        thread::sleep((start.elapsed() / 8).min(Duration::from_millis(20)));
    }
    child.kill()?;
    child.wait().map(|_| None)
}

fn describe_failure(test: &Test, run: &Run, analysis: &Analysis, seconds: u32) -> String {
    let place = analysis.sources.location(analysis.program.methods[test.method].name_span);
    let ending = match run.status.map(|status| (status.code(), status.signal())) {
        None => format!("was stopped after {seconds} s"),
        Some((Some(70), _)) => "failed".to_owned(),
        Some((Some(code), _)) => format!("exited with status {code}"),
        Some((_, signal)) => format!("was killed by signal {}", signal.unwrap_or_default()),
    };
    let mut text = format!("\n---- {} ({place}) {ending}\n", test.name);
    for line in run.written.lines() {
        text += &format!("{line}\n");
        text.extend(quote_source(line, &analysis.sources));
    }
    text
}

/// The source line that an `  at file:line:column` of a run-time error points to.
fn quote_source(line: &str, sources: &Sources) -> Option<String> {
    let (place, _column) = line.strip_prefix("  at ")?.rsplit_once(':')?;
    let (path, number) = place.rsplit_once(':')?;
    let (_, file) = sources.iter().find(|(_, file)| file.path == path)?;
    let code = file.text[file.line_range(number.parse().ok()?)?].trim();
    Some(format!("    {number} | {code}\n"))
}
