//! Shows that the checker's trial can fail: without any one rule, the checker fails it.

use moolc_check::Rule;

use super::Family;
use super::checker::catches_waiver;
use crate::{Slip, Style};

/// A generated program that a checker without `rule` accepts, and that trips the interpreter.
pub fn witness(rule: Rule, seeds: u64) -> Option<String> {
    let style = Style { tiny: rule != Rule::Jumped, ..Style::default() };
    let mutants =
        (0..seeds).filter_map(|seed| Family::in_style(seed, style).with_slip(slip_against(rule)));
    mutants.into_iter().find(|text| catches_waiver(text, rule))
}

/// Any mutant might do. These are the likeliest, which keeps the search short.
fn slip_against(rule: Rule) -> Slip {
    match rule {
        Rule::Unavailable => Slip::WrongMethod,
        Rule::Untested => Slip::IgnoreVariant,
        Rule::WrongState => Slip::WrongState,
        Rule::GivenBack => Slip::KeepLoan,
        Rule::Unset => Slip::ReadUnset,
        Rule::Moved => Slip::ForgetMove,
        Rule::Null => Slip::SkipNullTest,
        Rule::Overwritten => Slip::Overwrite,
        Rule::Discarded => Slip::DiscardResult,
        Rule::OutOfScope => Slip::SkipFinish,
        Rule::Jumped => Slip::JumpOverOperand,
        Rule::FieldAtEnd | Rule::FieldInShared => Slip::LeaveFieldLinear,
        Rule::Join => Slip::SkipCoercion,
        Rule::FieldAtRelease => Slip::HoldPastRelease,
        Rule::RacyStore => Slip::StoreLinearInRacy,
        Rule::ThisValue => Slip::LeakThis,
        Rule::SpawnedSelfCall => Slip::SpawnSelfCall,
        Rule::CopiedField => Slip::WriteCaptured,
        Rule::LinearCompared => Slip::CompareLinear,
        Rule::AwaitUnlocked => Slip::AwaitWithoutLock,
        Rule::AwaitCondition => Slip::WakeWithoutLock,
    }
}
