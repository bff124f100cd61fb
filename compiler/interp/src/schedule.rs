//! Runs a program once, under a fair or a seeded random schedule.

use moolc_syntax::Span;
use rustc_hash::FxHashMap;

use crate::machine::Outcome;
use crate::{Bound, Ending, Event, Fault, Machine, Observer, Point, ThreadId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Schedule {
    /// Threads take long turns in order, and one that sleeps waits until no other can run.
    Fair,
    /// Short turns in an order that the seed decides. Sleeping orders nothing.
    Random(u64),
}

#[derive(Clone, Debug)]
pub struct Run {
    pub output: String,
    pub error_output: String,
    pub ending: Ending,
    pub threads: usize,
    /// Whether objects were left in a ring, which native code does not free.
    pub leaves_cycle: bool,
}

const FAIR_TURN: u64 = 1000;

/// Runs `machine` to its end, showing `watch` all that happens.
pub fn run(
    mut machine: Machine<'_>,
    schedule: Schedule,
    watch: &mut dyn FnMut(ThreadId, Span, Event<'_>),
) -> Run {
    let mut scheduler = Scheduler {
        random: match schedule {
            Schedule::Fair => None,
            Schedule::Random(seed) => Some(fastrand::Rng::with_seed(seed)),
        },
        watch,
        last: ThreadId(0),
        turn_left: 0,
        points_left: machine.limits.points,
        now: 0,
        alarms: FxHashMap::default(),
        output: String::new(),
        error_output: String::new(),
    };
    let ending = loop {
        let Some(thread) = scheduler.choose(&machine) else {
            break lost_wake_up(&machine).unwrap_or_else(|| machine.standstill());
        };
        match machine.turn(thread, &mut scheduler) {
            Outcome::Ended(ending) => break ending,
            _ if scheduler.points_left == 0 => break Ending::Cut(Bound::Points),
            _ => {}
        }
    };
    Run {
        output: scheduler.output,
        error_output: scheduler.error_output,
        ending,
        threads: machine.spawned as usize + 1,
        leaves_cycle: machine.heap.has_cycle(),
    }
}

/// Finds an `await` whose condition came true with no work under the lock to wake it.
fn lost_wake_up(machine: &Machine<'_>) -> Option<Ending> {
    struct Retest {
        points_left: u64,
        woke: bool,
    }
    impl Observer for Retest {
        fn permit(&mut self, _: Point, _: bool) -> bool {
            self.points_left -= 1;
            !self.woke && self.points_left > 0
        }
        fn notice(&mut self, _: ThreadId, _: Span, event: Event<'_>) {
            self.woke |= matches!(event, Event::Wake(_));
        }
    }
    machine.threads.iter().find_map(|thread| {
        let at = thread.waiting?.at;
        let mut retest = Retest { points_left: FAIR_TURN, woke: false };
        machine.clone().turn(thread.id, &mut retest);
        let detail = "an `await` sleeps for ever, though its condition holds".to_owned();
        retest.woke.then_some(Ending::Broken { fault: Fault::BadAwait, detail, at })
    })
}

struct Scheduler<'w> {
    random: Option<fastrand::Rng>,
    watch: &'w mut dyn FnMut(ThreadId, Span, Event<'_>),
    last: ThreadId,
    turn_left: u64,
    points_left: u64,
    /// Time in milliseconds, which passes at each turn and whenever every thread sleeps.
    now: u64,
    alarms: FxHashMap<ThreadId, u64>,
    output: String,
    error_output: String,
}

impl Scheduler<'_> {
    fn choose(&mut self, machine: &Machine<'_>) -> Option<ThreadId> {
        if let Some(random) = &mut self.random {
            let longest = 1 << random.u32(0..7);
            self.turn_left = random.u64(1..=longest);
            return random.choice(machine.enabled().collect::<Vec<_>>());
        }
        let ready_at = |thread| self.alarms.get(&thread).map_or(self.now, |&at| at.max(self.now));
        let next = machine.enabled().min_by_key(|&id| (ready_at(id), id <= self.last, id))?;
        // Only a whole turn takes time: so busy waiting for a sleeper ends, yet sleeps keep order.
        self.now = ready_at(next).saturating_add(u64::from(self.turn_left == 0));
        (self.last, self.turn_left) = (next, FAIR_TURN);
        Some(next)
    }
}

impl Observer for Scheduler<'_> {
    fn permit(&mut self, _: Point, alone: bool) -> bool {
        if self.points_left == 0 || (self.turn_left == 0 && !alone) {
            return false;
        }
        self.points_left -= 1;
        self.turn_left = self.turn_left.saturating_sub(1);
        true
    }

    fn notice(&mut self, thread: ThreadId, at: Span, event: Event<'_>) {
        match event {
            Event::Print(text) => self.output.push_str(text),
            Event::PrintError(text) => self.error_output.push_str(text),
            Event::Sleep { millis } => {
                self.alarms.insert(thread, self.now.saturating_add(millis));
                self.turn_left = 0;
            }
            _ => {}
        }
        (self.watch)(thread, at, event);
    }
}
