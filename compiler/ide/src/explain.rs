//! What each diagnostic code means. The texts are the files of the `explanations` folder.

use moolc_syntax::Code;

/// Markdown: a summary line, why the rule exists, a wrong program, and its mended twin.
pub fn explanation(code: Code) -> &'static str {
    macro_rules! texts {
        ($($code:ident = $name:literal,)*) => {
            match code { $(Code::$code => include_str!(concat!("../explanations/", $name, ".md")),)* }
        };
    }
    texts! {
        Encoding = "encoding",
        Syntax = "syntax",
        Limit = "limit",
        UnknownName = "unknown-name",
        DuplicateName = "duplicate-name",
        MissingMain = "missing-main",
        TypeMismatch = "type-mismatch",
        NonExhaustive = "non-exhaustive",
        ReadOnly = "read-only",
        BadUsage = "bad-usage",
        Uninitialized = "uninitialized",
        MaybeNull = "maybe-null",
        UnavailableMethod = "unavailable-method",
        WrongState = "wrong-state",
        UseAfterMove = "use-after-move",
        UnfinishedProtocol = "unfinished-protocol",
        UntestedResult = "untested-result",
        InconsistentState = "inconsistent-state",
        LinearInShared = "linear-in-shared",
        LinearThis = "linear-this",
        BadAwait = "bad-await",
        UnusedMethod = "unused-method",
        DataRace = "data-race",
        NoEffect = "no-effect",
    }
}

/// The rule, in one line.
pub fn summary(code: Code) -> &'static str {
    explanation(code).lines().next().unwrap_or_default()
}
