//! The one shape of every error and warning, whoever finds it and wherever it is shown.

use crate::Span;

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        /// The stable name of a kind of diagnostic. Users and their tools match on it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }
        }
    };
}

/// Gives every code, as `Variant = "name",`, to the macro `$define`.
#[macro_export]
macro_rules! with_codes {
    ($define:ident) => {
        $define! {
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
    };
}

with_codes!(codes);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

impl Code {
    pub fn severity(self) -> Severity {
        match self {
            Code::UnusedMethod | Code::DataRace | Code::NoEffect => Severity::Warning,
            _ => Severity::Error,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    /// One line that stands alone.
    pub message: String,
    /// Where the fault is. Its text may be empty.
    pub primary: Label,
    /// Other places that explain it, in any file.
    pub related: Vec<Label>,
    /// How to go on.
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let primary = Label { span, text: String::new() };
        Diagnostic { code, message: message.into(), primary, related: Vec::new(), help: None }
    }

    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.primary.text = text.into();
        self
    }

    pub fn related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.related.push(Label { span, text: text.into() });
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }
}
