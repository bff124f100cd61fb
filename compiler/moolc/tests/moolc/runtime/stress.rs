//! Locks, `await` and racy fields on real cores, with more threads than there are cores.

use super::built;

/// Runs a program from programs/, which prints `ok` if its invariants held.
fn survives(text: &str) {
    let project = built(text, "");
    for setting in ["", "MOOL_MEMBARRIER=0"] {
        assert_eq!(project.shell(&format!("{setting} ./main")).ok(), "ok\n", "{setting}");
    }
}

#[test]
fn biases_are_earned_and_revoked() {
    survives(include_str!("programs/bursts.mool"));
}

#[test]
fn no_wake_up_is_lost() {
    survives(include_str!("programs/turns.mool"));
}

#[test]
fn racy_fields_stay_whole() {
    survives(include_str!("programs/racy.mool"));
}
