//! The walk over states, in order of how often a running thread had to be interrupted.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::fingerprint::Fingerprinter;
use super::reduction::{Accesses, OneStep};
use super::turns::Turn;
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
    /// The turns since the last interruption.
    streak: u32,
    bytes: usize,
}

/// What a turn led to.
struct Taken<'p> {
    machine: Machine<'p>,
    output: Rc<String>,
    turn: Turn,
    ending: Option<Ending>,
    /// Whether it was paused only for having run so long.
    ran_dry: bool,
}

/// The points in one turn. A turn costs a copy and a hash, so a large machine gets more.
const FUEL: u64 = 4096;

/// After so many turns a schedule goes to the back of the queue, since it may have no end.
const LONGEST_STREAK: u32 = 20_000;

/// What a waiting state costs beside its own values, most of which it shares with others.
const NODE_BYTES: usize = 1024;
const OBJECT_BYTES: usize = 200;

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
            streak: 0,
            bytes: 0,
        });
        while let Some(node) = walk.queue.pop_front() {
            walk.queued_bytes -= node.bytes;
            let outcome = self.expand(&mut walk, &node);
            self.progress.states = walk.seen.len() + 1;
            if let Err(verdict) = outcome {
                return Some(verdict);
            } else if self.accesses.is_outdated {
                return None;
            }
        }
        Some(if walk.outgrew_size { Verdict::Cut(Limit::Size) } else { Verdict::Complete })
    }

    /// Queues the state after each thread's next turn. An error ends the search.
    fn expand<'p>(&mut self, walk: &mut Walk<'p>, node: &Node<'p>) -> Result<(), Verdict> {
        let threads: Vec<_> = node.machine.enabled().collect();
        let can_go_on = threads.contains(&node.last);
        let (mut is_stuck, mut in_front) = (true, 0);
        for thread in threads {
            self.check_limits(walk, node).map_err(Verdict::Cut)?;
            let Some(taken) = self.take_turn(node, thread) else { continue };
            is_stuck = false;
            let Taken { machine, output, turn, ending, ran_dry } = taken;
            if let Some(ending) = ending {
                self.end(walk, &ending, &output)
                    .map_err(|()| walk.failure(node.step, Some(turn)))?;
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
                streak: if interrupts { 0 } else { node.streak + 1 },
            };
            walk.queued_bytes += next.bytes;
            walk.queue.insert(if interrupts { walk.queue.len() } else { in_front }, next);
            in_front += usize::from(!interrupts);
        }
        if is_stuck {
            let ending = node.machine.standstill();
            self.end(walk, &ending, &node.output).map_err(|()| walk.failure(node.step, None))?;
        }
        Ok(())
    }

    fn check_limits(&mut self, walk: &Walk<'_>, node: &Node<'_>) -> Result<(), Limit> {
        (self.progress.states, self.progress.waiting) = (walk.seen.len() + 1, walk.queue.len());
        // Waiting states share most of their objects, which are counted once, here.
        let bytes =
            walk.queued_bytes + 2 * node.bytes + OBJECT_BYTES * node.machine.heap.capacity();
        if self.progress.states >= self.options.max_states {
            Err(Limit::States)
        } else if bytes > self.options.max_bytes {
            Err(Limit::Memory)
        } else if (self.go_on)(&self.progress) {
            Ok(())
        } else {
            Err(Limit::Caller)
        }
    }

    /// Gives nothing if the turn only tests an `await` again, in vain.
    fn take_turn<'p>(&mut self, node: &Node<'p>, thread: ThreadId) -> Option<Taken<'p>> {
        let mut machine = node.machine.clone();
        let mut step = OneStep {
            accesses: &mut self.accesses,
            goal: self.goal,
            reduce: self.options.reduce,
            fuel: FUEL.max(machine.size() as u64).max(node.bytes as u64 / 64),
            points: 0,
            has_stepped: false,
            output: node.output.clone(),
        };
        let ending = match machine.turn(thread, &mut step) {
            Outcome::StillWaiting if self.options.reduce && node.machine.is_asleep(thread) => {
                return None;
            }
            Outcome::Ended(ending) => Some(ending),
            _ => None,
        };
        self.progress.threads = self.progress.threads.max(machine.spawned as usize + 1);
        self.progress.reads_clock |= machine.world.clock > 0;
        let turn = Turn { thread, points: step.points };
        Some(Taken { machine, output: step.output, turn, ending, ran_dry: step.fuel == 0 })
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
    fn failure(&self, step: Option<usize>, last: Option<Turn>) -> Verdict {
        let steps = std::iter::successors(step, |&step| self.trail[step].0);
        let backwards: Vec<_> =
            last.into_iter().chain(steps.map(|step| self.trail[step].1)).collect();
        Verdict::Failure(backwards.into_iter().rev().collect())
    }
}
