//! What each diagnostic code means. The texts are the files of the `explanations` folder.

use moolc_syntax::Code;

/// Markdown: a summary line, why the rule exists, a wrong program, and its mended twin.
pub fn explanation(code: Code) -> &'static str {
    macro_rules! texts {
        ($($code:ident = $name:literal,)*) => {
            match code { $(Code::$code => include_str!(concat!("../explanations/", $name, ".md")),)* }
        };
    }
    moolc_syntax::with_codes!(texts)
}

/// The rule, in one line.
pub fn summary(code: Code) -> &'static str {
    explanation(code).lines().next().unwrap_or_default()
}
