//! The escapes of string literals, which are Java's.

use std::ops::Range;

pub struct BadEscape {
    /// Within the text that was given.
    pub range: Range<usize>,
    pub message: &'static str,
    pub help: &'static str,
}

/// The value of what stands between the quotes.
pub fn unescape(inside: &str) -> Result<String, BadEscape> {
    let mut value = String::with_capacity(inside.len());
    let mut rest = inside;
    while let Some(at) = rest.find('\\') {
        value.push_str(&rest[..at]);
        let start = inside.len() - rest.len() + at;
        rest = &rest[at + 1..];
        match escape(&mut rest) {
            Ok(c) => value.push(c),
            Err((message, help)) => {
                return Err(BadEscape { range: start..inside.len() - rest.len(), message, help });
            }
        }
    }
    value.push_str(rest);
    Ok(value)
}

type Complaint = (&'static str, &'static str);

const UNKNOWN: Complaint = (
    "unknown escape in a string",
    r#"write a backslash as `\\`; the others are `\n \t \r \b \f \s \" \'`, `\u00E9` and octal `\0`"#,
);
const SHORT: Complaint = (r"`\u` needs four hexadecimal digits", r"as in `\u00E9`");
const HALF: Complaint = (
    "half of a surrogate pair is not a character",
    r"write both halves, as in `\uD83D\uDE00`, or the character itself",
);

/// Takes one escape, whose backslash is gone, from the front of `rest`.
fn escape(rest: &mut &str) -> Result<char, Complaint> {
    let whole = *rest;
    let first = whole.chars().next().ok_or(UNKNOWN)?;
    *rest = &whole[first.len_utf8()..];
    Ok(match first {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        'b' => '\u{8}',
        'f' => '\u{C}',
        's' => ' ',
        '"' | '\'' | '\\' => first,
        '0'..='7' => {
            let most = if first <= '3' { 3 } else { 2 };
            let digits = whole.bytes().take(most).take_while(|b| matches!(b, b'0'..=b'7'));
            *rest = &whole[digits.clone().count()..];
            char::from(digits.fold(0, |value, digit| value * 8 + (digit - b'0')))
        }
        'u' => {
            let unit = code_unit(rest)?;
            if let Some(c) = char::from_u32(unit.into()) {
                return Ok(c);
            }
            *rest = rest.strip_prefix("\\u").ok_or(HALF)?;
            let pair = [unit, code_unit(rest)?];
            char::decode_utf16(pair).next().and_then(Result::ok).ok_or(HALF)?
        }
        _ => return Err(UNKNOWN),
    })
}

fn code_unit(rest: &mut &str) -> Result<u16, Complaint> {
    let (digits, after) = rest.trim_start_matches('u').split_at_checked(4).ok_or(SHORT)?;
    if !digits.bytes().all(|b| b.is_ascii_hexdigit()) {
        return Err(SHORT);
    }
    *rest = after;
    u16::from_str_radix(digits, 16).map_err(|_| SHORT)
}
