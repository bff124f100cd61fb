//! Number literals, which are Java's, with `int` as wide as its `long`.

use super::{continues_name, starts_name};

pub enum Number {
    Int(i64),
    Double(f64),
}

pub struct Fault {
    pub message: String,
    pub help: String,
}

/// The length of the literal that starts `text`, with any letters stuck to it.
pub fn length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let skip = |from: usize, wanted: fn(char) -> bool| {
        text[from..].find(|c| !wanted(c)).map_or(text.len(), |length| from + length)
    };
    let digits = |from: usize| skip(from, |c| c.is_ascii_digit() || c == '_');
    let exponent = |at: usize| match bytes[at..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => Some(digits(at + 2)),
        [b'e' | b'E', b'0'..=b'9', ..] => Some(digits(at + 1)),
        _ => None,
    };
    let mut at = digits(0);
    // The point of `2.toDouble()` belongs to the call.
    if let Some(after) = text[at..].strip_prefix('.')
        && (!after.starts_with(|c| starts_name(c) || c == '.') || exponent(at + 1).is_some())
    {
        at = digits(at + 1);
    }
    skip(exponent(at).unwrap_or(at), continues_name)
}

/// `negated` tells whether a prefix `-` stands directly before the literal.
pub fn value(literal: &str, negated: bool) -> Result<Number, Fault> {
    let (radix, body) = match literal.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &literal[2..]),
        [b'0', b'b' | b'B', ..] => (2, &literal[2..]),
        _ => (10, literal),
    };
    if let Some(plain) = literal.strip_suffix(['L', 'l'])
        && !plain.ends_with(['L', 'l'])
        && value(plain, negated).is_ok()
    {
        return fault("Mool has no `L` suffix", format!("`int` has 64 bits: write `{plain}`"));
    }
    if !underscores_are_between_digits(body, radix) {
        return fault("`_` goes only between the digits of a number", "as in `1_000_000`");
    }
    let digits = body.replace('_', "");
    if radix == 10 && digits.contains(['.', 'e', 'E', 'd', 'D', 'f', 'F']) {
        return double(&digits);
    }
    let radix = if radix == 10 && digits.len() > 1 && digits.starts_with('0') { 8 } else { radix };
    if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
        return match radix {
            8 if digits.bytes().all(|b| b.is_ascii_digit()) => fault(
                "a number with a leading `0` is octal, and has no digit 8 or 9",
                "for a decimal number, remove the leading `0`",
            ),
            _ => malformed(),
        };
    }
    let greatest = if radix == 10 { i64::MAX as u64 + u64::from(negated) } else { u64::MAX };
    match u64::from_str_radix(&digits, radix) {
        Ok(bits) if bits <= greatest => Ok(Number::Int(bits as i64)),
        _ => fault(
            "this number does not fit in an `int`",
            "an `int` runs from -9223372036854775808 to 9223372036854775807",
        ),
    }
}

fn double(digits: &str) -> Result<Number, Fault> {
    let plain = digits.strip_suffix(['d', 'D', 'f', 'F']).unwrap_or(digits);
    let Ok(value) = plain.parse::<f64>() else { return malformed() };
    if digits.ends_with(['f', 'F']) {
        return fault("Mool has no `float`", format!("use a `double`: `{value:?}`"));
    }
    let mut mantissa = plain.bytes().take_while(|b| !matches!(b, b'e' | b'E'));
    if value.is_infinite() || (value == 0.0 && mantissa.any(|b| matches!(b, b'1'..=b'9'))) {
        return fault(
            "this number does not fit in a `double`",
            "the size of a `double` other than zero runs from 4.9e-324 to 1.7976931348623157e308",
        );
    }
    Ok(Number::Double(value))
}

fn underscores_are_between_digits(body: &str, radix: u32) -> bool {
    let is_digit = |c: char| c.is_digit(radix.max(10)) || c == '_';
    body.match_indices('_')
        .all(|(at, _)| body[..at].ends_with(is_digit) && body[at + 1..].starts_with(is_digit))
}

fn malformed() -> Result<Number, Fault> {
    let help =
        "numbers look like `42`, `0xFF`, `0b101`, `2.5` or `1e-9`; names begin with a letter";
    fault("this is not a number", help)
}

fn fault(message: &str, help: impl Into<String>) -> Result<Number, Fault> {
    Err(Fault { message: message.to_owned(), help: help.into() })
}
