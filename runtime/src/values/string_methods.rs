//! The methods of `string`.

use mool_abi::program::Site;

use super::{List, Str};
use crate::{error, os};

#[unsafe(no_mangle)]
extern "C" fn mool_string_equals(left: Str, right: Str) -> usize {
    left.equals(right).into()
}

#[unsafe(no_mangle)]
extern "C" fn mool_string_compare(left: Str, right: Str) -> i64 {
    left.bytes().cmp(right.bytes()) as i64
}

#[unsafe(no_mangle)]
extern "C" fn mool_substring(string: Str, from: i64, to: i64, site: Site) -> Str {
    match string.as_str().get(from as usize..to as usize) {
        Some(part) => part_of(string, part),
        None => error::bad_cut(string, from, to, site),
    }
}

#[inline(always)]
fn part_of(string: Str, part: &str) -> Str {
    if part.len() == string.len() { string.retained() } else { Str::new(part) }
}

#[unsafe(no_mangle)]
extern "C" fn mool_index_of(string: Str, pattern: Str) -> i64 {
    os::find_bytes(string.bytes(), pattern.bytes()).map_or(-1, |index| index as i64)
}

#[unsafe(no_mangle)]
extern "C" fn mool_starts_with(string: Str, prefix: Str) -> usize {
    string.bytes().starts_with(prefix.bytes()).into()
}

#[unsafe(no_mangle)]
extern "C" fn mool_ends_with(string: Str, suffix: Str) -> usize {
    string.bytes().ends_with(suffix.bytes()).into()
}

/// The pieces of `text` around each occurrence of a separator that is not empty.
fn pieces<'a>(text: &'a str, separator: &'a [u8]) -> impl Iterator<Item = &'a str> {
    let mut rest = Some(text);
    core::iter::from_fn(move || {
        let text = rest?;
        let found = os::find_bytes(text.as_bytes(), separator);
        rest = found.map(|at| &text[at + separator.len()..]);
        Some(&text[..found.unwrap_or(text.len())])
    })
}

#[unsafe(no_mangle)]
extern "C" fn mool_split(string: Str, separator: Str, shape: usize) -> List {
    if separator.len() == 0 {
        return mool_chars(string, shape);
    }
    List::of_strings(shape, 8, pieces(string.as_str(), separator.bytes()).map(Str::new))
}

#[unsafe(no_mangle)]
extern "C" fn mool_chars(string: Str, shape: usize) -> List {
    let text = string.as_str();
    let characters = text.char_indices().map(|(at, c)| Str::new(&text[at..at + c.len_utf8()]));
    List::of_strings(shape, text.chars().count(), characters)
}

#[unsafe(no_mangle)]
extern "C" fn mool_trim(string: Str) -> Str {
    part_of(string, string.as_str().trim())
}

#[unsafe(no_mangle)]
extern "C" fn mool_from_code_point(code: i64) -> Str {
    match u32::try_from(code).ok().and_then(char::from_u32) {
        Some(character) => Str::lossy(character.encode_utf8(&mut [0; 4]).as_bytes()),
        None => Str::empty(),
    }
}

#[unsafe(no_mangle)]
extern "C" fn mool_replace(string: Str, pattern: Str, replacement: Str) -> Str {
    let (text, replacement) = (string.as_str(), replacement.as_str());
    let mut result = Str::empty();
    // SAFETY: `result` is this function's own, and differs from the texts.
    let mut push = |text: &str| unsafe { result = result.append(text) };
    if pattern.len() == 0 {
        push(replacement);
        for character in text.chars() {
            push(character.encode_utf8(&mut [0; 4]));
            push(replacement);
        }
        return result;
    }
    for (index, piece) in pieces(text, pattern.bytes()).enumerate() {
        if index > 0 {
            push(replacement);
        } else if piece.len() == text.len() {
            return string.retained();
        }
        push(piece);
    }
    result
}

#[unsafe(no_mangle)]
extern "C" fn mool_to_lower_case(string: Str) -> Str {
    change_case(string, u8::to_ascii_lowercase, str::to_lowercase)
}

#[unsafe(no_mangle)]
extern "C" fn mool_to_upper_case(string: Str) -> Str {
    change_case(string, u8::to_ascii_uppercase, str::to_uppercase)
}

#[inline(always)]
fn change_case(
    string: Str,
    ascii: impl Fn(&u8) -> u8,
    unicode: impl Fn(&str) -> alloc::string::String,
) -> Str {
    let bytes = string.bytes();
    if !bytes.is_ascii() {
        return Str::new(&unicode(string.as_str()));
    }
    if bytes.iter().all(|byte| ascii(byte) == *byte) {
        return string.retained();
    }
    // SAFETY: the loop fills the new string with ASCII.
    unsafe {
        let changed = Str::uninitialized(bytes.len());
        bytes.iter().enumerate().for_each(|(at, byte)| *changed.start().add(at) = ascii(byte));
        changed
    }
}

#[unsafe(no_mangle)]
extern "C" fn mool_parse_int(string: Str, out: &mut i64) -> usize {
    string.as_str().parse().map(|number| *out = number).is_ok().into()
}

#[unsafe(no_mangle)]
extern "C" fn mool_parse_double(string: Str, out: &mut f64) -> usize {
    let text = string.as_str();
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    // Rust would also take `inf` and `nan`, in any case.
    let allowed =
        matches!(unsigned, "NaN" | "Infinity") || !unsigned.starts_with(['i', 'I', 'n', 'N']);
    (allowed && text.parse().map(|number| *out = number).is_ok()).into()
}
