//! `moolc explore`: runs a program under every schedule, or replays one.

mod host;

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use moolc_check::Options;
use moolc_interp::explore::{self, Detail, Limit, Progress, Turns, Verdict};
use moolc_interp::{Ending, Limits, Machine};
use moolc_syntax::Sources;

use self::host::ReadOnlyHost;
use crate::failure::{Failure, Outcome};
use crate::frontend::ProgramArgs;
use crate::{crash, output};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Run one schedule, as a search printed it, and show every step
    #[arg(long, value_name = "SCHEDULE")]
    replay: Option<Turns>,

    /// Stop after this many distinct states
    #[arg(long, value_name = "N", default_value_t = explore::Options::default().max_states)]
    max_states: usize,

    /// Stop after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    max_time: u64,

    /// Stop when the states that wait to be searched take about this much memory
    #[arg(long, value_name = "MB", default_value_t = explore::Options::default().max_bytes >> 20)]
    max_memory: usize,

    /// Arguments for the program
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,
}

pub fn run(args: Args) -> Outcome {
    let checked = args.program.accept(&Options { needs_main: true, ..Options::default() })?;
    let (program, sources) = (&checked.analysis.program, &checked.analysis.sources);
    crash::stage("exploring the program");
    let host = ReadOnlyHost::new(args.arguments.clone());
    let entry = program.entry.expect("the checker found a `Main`");
    let machine = Machine::new(program, entry, &host, Limits::default());
    let (failed, report) = match &args.replay {
        Some(turns) => replay(machine, turns, sources)?,
        None => search(&args, &machine, sources),
    };
    output::print(report.as_bytes())?;
    Ok(if failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// Whether a schedule fails, and the report.
fn search(args: &Args, machine: &Machine<'_>, sources: &Sources) -> (bool, String) {
    let options = explore::Options {
        max_states: args.max_states,
        max_bytes: args.max_memory.saturating_mul(1 << 20),
        reduce: true,
    };
    let mut meter = Meter::start(Duration::from_secs(args.max_time));
    let (verdict, progress) = explore::search(machine, options, &mut |now| meter.go_on(now));
    meter.clear();

    let states = count(progress.states, "state");
    let mut report = match verdict {
        Verdict::Failure(turns) => {
            let told = explore::tell(machine, &turns, sources, Detail::Short);
            let (_, story) = told.expect("a schedule that was found can be replayed");
            let command = replay_command(args, &turns);
            return (true, format!("{story}\nTo see every step again: {command}\n"));
        }
        Verdict::Complete => {
            let threads = count(progress.threads, "thread");
            format!("No schedule fails. The search is complete: {states}, {threads}.\n")
        }
        Verdict::Cut(limit) => {
            let bound = match limit {
                Limit::States => format!("--max-states {}", args.max_states),
                Limit::Caller => format!("--max-time {}", args.max_time),
                Limit::Memory => format!("--max-memory {}", args.max_memory),
                Limit::Size => size_bound(),
            };
            format!(
                "No failure found, but the search is incomplete: {bound} cut it, after {states}.\n"
            )
        }
    };
    if !progress.some_run_ends {
        report += "No schedule that was searched brings the program to an end.\n";
    }
    if progress.reads_clock {
        report += "The program reads the clock, and the search tries only one made-up clock.\n";
    }
    (false, report)
}

fn replay(
    machine: Machine<'_>,
    turns: &Turns,
    sources: &Sources,
) -> Result<(bool, String), Failure> {
    let (ending, story) = explore::tell(&machine, turns, sources, Detail::Full).map_err(|why| {
        Failure::WrongCall(format!("the schedule does not fit this program: {why}; search again"))
    })?;
    let verdict = match ending {
        _ if ending.is_failure() => return Ok((true, story)),
        Ending::Cut(moolc_interp::Bound::Size) => format!("The run is cut by {}.", size_bound()),
        Ending::Cut(_) => "The program runs on past the schedule, and has not failed.".to_owned(),
        _ => "This schedule does not fail.".to_owned(),
    };
    Ok((false, format!("{verdict}\n{story}")))
}

fn size_bound() -> String {
    format!("the limit of {} on the length of a string or list", Limits::default().size)
}

fn replay_command(args: &Args, turns: &Turns) -> String {
    let paths = args.program.paths.iter().map(|path| path.to_string_lossy().into_owned());
    let mut words: Vec<_> = paths.chain(["--replay".to_owned(), turns.to_string()]).collect();
    words.extend((!args.arguments.is_empty()).then(|| "--".to_owned()));
    words.extend(args.arguments.iter().cloned());
    let quoted = words.iter().map(|word| {
        let is_plain = word.chars().all(|c| c.is_alphanumeric() || "-_./:,=".contains(c));
        if is_plain && !word.is_empty() {
            word.clone()
        } else {
            format!("'{}'", word.replace('\'', r"'\''"))
        }
    });
    format!("moolc explore {}", quoted.collect::<Vec<_>>().join(" "))
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Keeps the time limit, and shows progress on standard error.
struct Meter {
    start: Instant,
    limit: Duration,
    next_line: Duration,
    /// A terminal has one line that changes; a log gets a new one now and then.
    is_terminal: bool,
}

impl Meter {
    const FIRST_LINE: Duration = Duration::from_secs(1);

    fn start(limit: Duration) -> Meter {
        let is_terminal = io::stderr().is_terminal();
        Meter { start: Instant::now(), limit, next_line: Meter::FIRST_LINE, is_terminal }
    }

    fn go_on(&mut self, progress: &Progress) -> bool {
        let elapsed = self.start.elapsed();
        if elapsed >= self.next_line {
            let Progress { states, waiting, .. } = progress;
            let line =
                format!("searching: {states} states, {waiting} waiting, {} s", elapsed.as_secs());
            output::say(&if self.is_terminal { format!("\r{line}\x1b[K") } else { line + "\n" });
            self.next_line =
                elapsed + Duration::from_millis(if self.is_terminal { 200 } else { 5000 });
        }
        elapsed < self.limit
    }

    fn clear(&self) {
        if self.is_terminal && self.next_line > Meter::FIRST_LINE {
            output::say("\r\x1b[K");
        }
    }
}
