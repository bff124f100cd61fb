//! The walk over states, in order of how often a running thread had to be interrupted.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::fingerprint::Fingerprinter;
use super::reduction::{Accesses, OneStep};
use super::turns::{Turn, Turns};
use super::{Behaviour, Limit, Options, Progress, Verdict};
use crate::machine::Outcome;
use crate::{Ending, Machine, ThreadId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Stop at the first. Output is no part of a state, as no thread can read it.
    Failure,
    Behaviours,
}

pub struct Searcher<'s> {
    goal: Goal,
    options: Options,
    go_on: &'s mut dyn FnMut(&Progress) -> bool,
    accesses: Accesses,
    fingerprinter: Fingerprinter,
    pub progress: Progress,
    pub behaviours: BTreeSet<Behaviour>,
}

/// One attempt, under one assumption about the accesses to each field.
#[derive(Default)]
struct Walk<'p> {
    seen: FxHashSet<u128>,
    /// How each state was first reached: from which, and by what turn.
    trail: Vec<(Option<usize>, Turn)>,
    queue: VecDeque<Node<'p>>,
    queued_bytes: usize,
    outgrew_size: bool,
}

struct Node<'p> {
    machine: Machine<'p>,
    output: Rc<String>,
    /// Its place in the trail.
    step: Option<usize>,
    /// The thread that ran last.
    last: ThreadId,
    interruptions: usize,
    /// The turns since the last interruption.
    streak: u32,
    bytes: usize,
}

/// The points in one turn. A turn costs a copy and a hash, so a large machine gets more.
const FUEL: u64 = 4096;

/// After so many turns a schedule goes to the back of the queue, since it may have no end.
const LONGEST_STREAK: u32 = 20_000;

/// What a waiting state costs beside its own values, most of which it shares with others.
const NODE_BYTES: usize = 1024;

impl<'s> Searcher<'s> {
    pub fn new(goal: Goal, options: Options, go_on: &'s mut dyn FnMut(&Progress) -> bool) -> Self {
        Searcher {
            goal,
            options,
            go_on,
            accesses: Accesses::default(),
            fingerprinter: Fingerprinter::default(),
            progress: Progress::default(),
            behaviours: BTreeSet::new(),
        }
    }

    pub fn search(&mut self, machine: &Machine<'_>) -> Verdict {
        loop {
            self.accesses.is_outdated = false;
            if let Some(verdict) = self.walk(machine) {
                return verdict;
            }
        }
    }

    /// Gives nothing if its assumption turns out wrong.
    fn walk(&mut self, start: &Machine<'_>) -> Option<Verdict> {
        let mut walk = Walk::default();
        walk.queue.push_back(Node {
            machine: start.clone(),
            output: Rc::default(),
            step: None,
            last: ThreadId(0),
            interruptions: 0,
            streak: 0,
            bytes: 0,
        });
        while let Some(node) = walk.queue.pop_front() {
            walk.queued_bytes -= node.bytes;
            self.progress.interruptions = node.interruptions;
            let failure = self.expand(&mut walk, &node);
            self.progress.states = walk.seen.len() + 1;
            self.progress.waiting = walk.queue.len();
            if let Err(turns) = failure {
                return Some(Verdict::Failure(turns));
            } else if self.accesses.is_outdated {
                return None;
            } else if let Some(limit) = self.limit_reached(&walk) {
                return Some(Verdict::Cut(limit));
            }
        }
        Some(if walk.outgrew_size { Verdict::Cut(Limit::Size) } else { Verdict::Complete })
    }

    fn limit_reached(&mut self, walk: &Walk<'_>) -> Option<Limit> {
        if walk.queue.is_empty() {
            None
        } else if self.progress.states >= self.options.max_states {
            Some(Limit::States)
        } else if walk.queued_bytes > self.options.max_bytes {
            Some(Limit::Memory)
        } else {
            (!(self.go_on)(&self.progress)).then_some(Limit::Caller)
        }
    }

    /// Queues the state after each thread's next turn.
    fn expand<'p>(&mut self, walk: &mut Walk<'p>, node: &Node<'p>) -> Result<(), Turns> {
        let threads: Vec<_> = node.machine.enabled().collect();
        let can_go_on = threads.contains(&node.last);
        let mut in_front = 0;
        let mut is_stuck = true;
        for thread in threads {
            let mut machine = node.machine.clone();
            let mut step = OneStep {
                accesses: &mut self.accesses,
                goal: self.goal,
                reduce: self.options.reduce,
                fuel: FUEL.max(machine.size() as u64).max(node.bytes as u64 / 64),
                points: 0,
                has_stepped: false,
                output: String::new(),
            };
            let outcome = machine.turn(thread, &mut step);
            let (turn, ran_dry) = (Turn { thread, points: step.points }, step.fuel == 0);
            let mut output = node.output.clone();
            if !step.output.is_empty() {
                Rc::make_mut(&mut output).push_str(&step.output);
            }
            self.progress.threads = self.progress.threads.max(machine.spawned as usize + 1);
            self.progress.reads_clock |= machine.world.clock > 0;
            if matches!(outcome, Outcome::StillWaiting) && self.options.reduce {
                continue;
            }
            is_stuck = false;
            if let Outcome::Ended(ending) = outcome {
                self.end(walk, &ending, &output).map_err(|()| walk.turns(node.step, Some(turn)))?;
                continue;
            }
            if !walk.seen.insert(self.fingerprinter.take(&machine, &output, self.options.reduce)) {
                continue;
            }

            let interrupts =
                ran_dry || node.streak == LONGEST_STREAK || (can_go_on && thread != node.last);
            walk.trail.push((node.step, turn));
            let next = Node {
                bytes: NODE_BYTES + self.fingerprinter.size() + 8 * machine.heap.capacity(),
                machine,
                output,
                step: Some(walk.trail.len() - 1),
                last: thread,
                interruptions: node.interruptions + usize::from(interrupts),
                streak: if interrupts { 0 } else { node.streak + 1 },
            };
            walk.queued_bytes += next.bytes;
            walk.queue.insert(if interrupts { walk.queue.len() } else { in_front }, next);
            in_front += usize::from(!interrupts);
        }
        if is_stuck {
            let ending = node.machine.standstill();
            self.end(walk, &ending, &node.output).map_err(|()| walk.turns(node.step, None))?;
        }
        Ok(())
    }

    /// Notes the end of a run; an error if that is what the search looks for.
    fn end(&mut self, walk: &mut Walk<'_>, ending: &Ending, output: &str) -> Result<(), ()> {
        match (self.goal, ending) {
            (_, Ending::Cut(_)) => walk.outgrew_size = true,
            (Goal::Failure, _) if ending.is_failure() => return Err(()),
            (Goal::Failure, _) => self.progress.some_run_ends = true,
            (Goal::Behaviours, _) => drop(self.behaviours.insert(Behaviour::new(output, ending))),
        }
        Ok(())
    }
}

impl Walk<'_> {
    fn turns(&self, step: Option<usize>, last: Option<Turn>) -> Turns {
        let steps = std::iter::successors(step, |&step| self.trail[step].0);
        let backwards: Vec<_> =
            last.into_iter().chain(steps.map(|step| self.trail[step].1)).collect();
        backwards.into_iter().rev().collect()
    }
}
