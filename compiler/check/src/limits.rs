//! Bounds on checking. Past one, the answer is `[limit]`; docs/limits.md lists them all.

/// The states of one usage.
pub const USAGE_STATES: usize = 100_000;

/// The states that one variable may be in at one place.
pub const STATE_SET: usize = 8_192;

/// The ways of reaching one state that differ in which fields are linear, and do not join.
pub const FIELD_GROUPS: usize = 1_024;

/// The pairs of states that subtyping compares, in the whole program.
pub const STATE_PAIRS: usize = 3_000_000;

/// The different uses of generic classes, each of which is compiled separately.
pub const INSTANTIATIONS: usize = 20_000;

/// The expressions and members that specialising generic classes adds to those that are written.
pub const SPECIALISED_CODE: usize = 1_000_000;

/// The names in one type, once its parameters are replaced.
pub const TYPE_SIZE: usize = 2_000;

/// Expressions inside one another, counted on through self-calls.
pub const CALL_DEPTH: usize = 100_000;

/// The steps of typestate checking that any program may take...
pub const FLOW_STEPS: usize = 8_000_000;

/// ...and those added for each of its expressions and usage transitions.
pub const FLOW_STEPS_PER_NODE: usize = 20;
