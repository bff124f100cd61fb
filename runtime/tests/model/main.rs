//! Model-checks the runtime's own lock and `await` code with loom.
//!
//! Each scenario runs under each policy, for every schedule with a bounded number of preemptions
//! and every result that the memory model allows a load. Guarded data is in loom's cells, so a
//! lapse in exclusion or in memory order is reported as a race, and a lost wake-up as a deadlock.
//! `LOOM_MAX_PREEMPTIONS` raises the bound.

mod host;
mod inline;
mod patience;
#[allow(dead_code, unused_imports)]
#[path = "../../src/sync/protocol/mod.rs"]
mod protocol;
mod scenarios;
mod world;

use scenarios::*;
use world::{Fault, Policy, check};

const BIASING: Policy = Policy {
    membarrier: true,
    sample_period: 1,
    bias: true,
    spin: false,
    starving: false,
    fault: None,
};
const PLAIN: Policy = Policy { sample_period: 100, bias: false, ..BIASING };
const SPINNING: Policy = Policy { sample_period: 2, spin: true, ..BIASING };
const STARVING: Policy = Policy { sample_period: 2, starving: true, ..BIASING };
const WITHOUT_MEMBARRIER: Policy = Policy { membarrier: false, ..BIASING };

macro_rules! holds {
    ($($scenario:ident: $preemptions:literal,)*) => {
        mod holds {
            use super::*;
            $(#[test]
            fn $scenario() {
                for policy in [BIASING, PLAIN, SPINNING, STARVING, WITHOUT_MEMBARRIER] {
                    check(policy, $preemptions, scenarios::$scenario);
                }
            })*
        }
    };
}

holds! {
    two_threads_count: 3,
    a_bias_moves: 2,
    three_threads_count: 1,
    locks_that_share_a_slot_and_a_queue_nest: 2,
    a_buffer_of_one_carries_two_items: 2,
    the_owner_of_a_bias_awaits: 2,
    a_gate_opens_for_two: 1,
    awaiters_take_turns: 1,
    a_condition_that_stays_false_is_a_deadlock: 2,
    locks_taken_in_both_orders_finish_or_are_a_deadlock: 2,
    taking_a_held_lock_again_is_a_deadlock: 2,
}

/// The check can fail: each of these breaks one thing that the protocol relies on.
macro_rules! caught {
    ($($name:ident: $fault:ident, $policy:ident, $scenario:ident => $report:literal,)*) => {
        mod caught {
            use super::*;
            $(#[test]
            #[should_panic(expected = $report)]
            fn $name() {
                check(Policy { fault: Some(Fault::$fault), ..$policy }, 2, $scenario);
            })*
        }
    };
}

caught! {
    revoking_without_the_heavy_fence: NoFenceOnRevoking, BIASING, two_threads_count => "Causality violation",
    sleeping_without_the_heavy_fence: NoHeavyFence, PLAIN, two_threads_count => "lost wake-up",
    unlocking_without_the_light_fence: NoLightFence, PLAIN, two_threads_count => "lost wake-up",
    no_fence_in_the_fallback: NoLightFence, WITHOUT_MEMBARRIER, two_threads_count => "lost wake-up",
    a_relaxed_unlock: RelaxedStateStore, PLAIN, two_threads_count => "Causality violation",
    a_relaxed_lock: RelaxedStateExchange, PLAIN, two_threads_count => "Causality violation",
    leaving_a_bias_with_a_relaxed_store: RelaxedSlotStore, BIASING, two_threads_count => "Causality violation",
    draining_with_a_relaxed_load: RelaxedSlotLoad, BIASING, two_threads_count => "Causality violation",
    testing_the_bias_before_naming_the_lock: BiasTestedFirst, BIASING, two_threads_count => "Causality violation",
    leaving_a_bias_without_attention: AttentionIgnored, BIASING, two_threads_count => "lost wake-up",
    testing_the_wrong_condition: OwnConditionsOnly, PLAIN, a_buffer_of_one_carries_two_items => "lost wake-up",
}
