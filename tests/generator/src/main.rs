//! Runs the trials on many generated programs, and shrinks what they find.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

use moolc_generator::harness::{Family, Finding, Report, checker, native, reduction};

/// Tests moolc on generated programs. Exits with 1 if it finds anything.
#[derive(Parser)]
struct Args {
    /// How many programs to give the checker: valid ones, and four mutants of each
    #[arg(long, default_value_t = 0)]
    checker: u64,
    /// How many programs to build, optimised and with --debug, and run
    #[arg(long, default_value_t = 0)]
    native: u64,
    /// How many seeds to search with and without reduction
    #[arg(long, default_value_t = 0)]
    reduction: u64,
    /// The compiler for --native
    #[arg(long, default_value = "target/release/moolc")]
    moolc: PathBuf,
    /// The first seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Where findings are saved
    #[arg(long, default_value = "target/findings")]
    findings: PathBuf,
    /// How many findings of each kind to shrink, smallest first
    #[arg(long, default_value_t = 1)]
    shrink: usize,
    /// Print the valid program of the first seed
    #[arg(long)]
    show: bool,
    /// Put these programs on trial, such as saved findings
    #[arg(long = "try", value_name = "FILE", num_args = 1..)]
    files: Vec<PathBuf>,
}

/// The seeds between two lines of progress.
const STRIDE: u64 = 500;

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Gives the number of findings.
fn run(args: &Args) -> io::Result<usize> {
    if args.show {
        print!("{}", Family::new(args.seed).valid.text);
    }
    let moolc = std::path::absolute(&args.moolc)?;
    if args.native > 0 && !moolc.is_file() {
        return Err(io::Error::other(format!("there is no compiler at {}", moolc.display())));
    }
    if !args.files.is_empty() {
        return try_files(&args.files, &moolc);
    }
    let seeds = args.checker.div_ceil(checker::FAMILY);
    let build_and_run = |seeds, report: &mut Report| native::trial(&moolc, seeds, report);
    Ok(campaign(args, "checker", seeds, checker::trial, checker::shrink)?
        + campaign(args, "reduction", args.reduction, reduction::trial, reduction::shrink)?
        + campaign(args, "native", args.native, build_and_run, |found| {
            native::shrink(&moolc, found)
        })?)
}

/// Native code is tried too, if there is a compiler.
fn try_files(files: &[PathBuf], moolc: &Path) -> io::Result<usize> {
    let mut problems = 0;
    for file in files {
        let text = fs::read_to_string(file)?;

        let verdict = checker::verdict(&text).and_then(|verdict| {
            if moolc.is_file() {
                native::try_program(moolc, &text)?;
            }
            Ok(verdict)
        });
        problems += usize::from(verdict.is_err());
        let said = verdict.unwrap_or_else(|it| format!("FINDING: {}\n{}", it.kind, it.detail));
        println!("{}: {said}", file.display());
    }
    Ok(problems)
}

fn campaign(
    args: &Args,
    name: &str,
    seeds: u64,
    trial: impl Fn(Range<u64>, &mut Report) + Sync,
    shrink: impl Fn(&Finding) -> Finding,
) -> io::Result<usize> {
    let save = |finding: &Finding, suffix: &str| {
        let path = args.findings.join(format!("{name}-{}{suffix}.mool", finding.seed));
        fs::create_dir_all(&args.findings)?;
        fs::write(&path, finding.to_string()).map(|()| path)
    };
    let mut report = Report::default();
    let end = args.seed.saturating_add(seeds);
    for start in (args.seed..end).step_by(STRIDE as usize) {
        let batch =
            Report::gather(start..end.min(start.saturating_add(STRIDE)), native::BATCH, &trial);
        batch.findings.iter().try_for_each(|finding| save(finding, "").map(drop))?;
        report.absorb(batch);
        let done = seeds.min(start - args.seed + STRIDE);
        eprintln!("{name}: {done} of {seeds} seeds, {} findings", report.findings.len());
    }
    print!("{report}");

    report.findings.sort_by_key(|finding| finding.program.len());
    let mut kinds: BTreeMap<&str, Vec<&Finding>> = BTreeMap::new();
    report
        .findings
        .iter()
        .for_each(|finding| kinds.entry(&finding.problem.kind).or_default().push(finding));
    for finding in kinds.values().flat_map(|alike| alike.iter().take(args.shrink)) {
        println!("{}: {}", finding.problem.kind, save(&shrink(finding), "-shrunk")?.display());
    }
    Ok(report.findings.len())
}
