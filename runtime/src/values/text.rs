//! The printed forms of values, and joining them.

use core::fmt::{self, Write};
use core::mem::MaybeUninit;
use core::slice;

use mool_abi::{Part, PartKind};

use super::Str;
use super::string::copy;

/// The parts of one print or join, which compiled code has put on its stack.
#[derive(Clone, Copy)]
pub struct Parts<'a>(&'a [Part]);

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_concat(parts: *const Part, count: usize) -> Str {
    // SAFETY: compiled code passes `count` parts.
    unsafe { Parts::new(parts, count) }.join()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_append(mut string: Str, parts: *const Part, count: usize) -> Str {
    // SAFETY: compiled code passes `count` parts, and gives up `string`. If a part is that string,
    // one more reference keeps it in place meanwhile.
    unsafe {
        let parts = Parts::new(parts, count);
        let is_itself = |part: &Part| {
            part.kind == PartKind::String && Str::from_address(part.bits as usize).is(string)
        };
        let kept = parts.0.iter().any(is_itself).then(|| string.retained());
        parts.for_each(|text| string = string.append(text));
        if let Some(kept) = kept {
            kept.release();
        }
        string
    }
}

/// As Java's `%.2f`, this rounds the digits that the number prints as, and halves go up.
#[unsafe(no_mangle)]
extern "C" fn mool_format(number: f64, decimals: i64) -> Str {
    if let Some(name) = name_of(number) {
        return Str::new(name);
    }
    // The longest is the smallest double, with 324 decimals.
    let mut shortest = Buffer::<328>::new();
    let _ = write!(shortest, "{}", number.abs());
    let (whole, fraction) = shortest.as_str().split_once('.').unwrap_or((shortest.as_str(), ""));
    let decimals = decimals.clamp(0, 100) as usize;
    let mut text = alloc::vec::Vec::from(whole);
    if decimals > 0 {
        text.push(b'.');
        text.extend(fraction.bytes().chain(core::iter::repeat(b'0')).take(decimals));
    }
    let mut carry = fraction.as_bytes().get(decimals).is_some_and(|&next| next >= b'5');
    for digit in text.iter_mut().rev().filter(|digit| **digit != b'.') {
        *digit += u8::from(carry);
        carry = *digit > b'9';
        *digit -= 10 * u8::from(carry);
    }
    let sign = number.is_sign_negative().then_some(b'-');
    text.splice(..0, sign.into_iter().chain(carry.then_some(b'1')));
    Str::lossy(&text)
}

#[unsafe(no_mangle)]
extern "C" fn mool_remainder(left: f64, right: f64) -> f64 {
    libm::fmod(left, right)
}

impl<'a> Parts<'a> {
    /// # Safety
    /// There are `count` parts at `start`, whose strings are live.
    pub unsafe fn new(start: *const Part, count: usize) -> Parts<'a> {
        // SAFETY: as the caller promises.
        Parts(if count == 0 { &[] } else { unsafe { slice::from_raw_parts(start, count) } })
    }

    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(&str)) {
        for part in self.0 {
            let (string, mut digits, double);
            visit(match part.kind {
                PartKind::String => {
                    // SAFETY: `new` requires it to be live.
                    string = unsafe { Str::from_address(part.bits as usize) };
                    string.as_str()
                }
                PartKind::Int => {
                    digits = itoa::Buffer::new();
                    digits.format(part.bits as i64)
                }
                PartKind::Double => {
                    double = shortest(f64::from_bits(part.bits));
                    double.as_str()
                }
                PartKind::Bool if part.bits as u8 == 0 => "false",
                PartKind::Bool => "true",
            });
        }
    }

    /// Short results are gathered on the stack, so that they are allocated once.
    fn join(self) -> Str {
        let mut short = Buffer::<240>::new();
        let mut long: Option<Str> = None;
        self.for_each(|text| {
            if long.is_some() || short.write_str(text).is_err() {
                let start = long.unwrap_or_else(|| Str::new(short.as_str()));
                // SAFETY: `start` is this function's own.
                long = Some(unsafe { start.append(text) });
            }
        });
        long.unwrap_or_else(|| Str::new(short.as_str()))
    }
}

/// Displays a part that compiled code has passed.
pub struct Printed(pub Part);

impl fmt::Display for Printed {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut result = Ok(());
        Parts(&[self.0]).for_each(|text| result = out.write_str(text));
        result
    }
}

fn name_of(number: f64) -> Option<&'static str> {
    match number {
        f64::INFINITY => Some("Infinity"),
        f64::NEG_INFINITY => Some("-Infinity"),
        _ => number.is_nan().then_some("NaN"),
    }
}

/// The shortest digits that read back, laid out as Java does.
#[inline(never)]
fn shortest(number: f64) -> Buffer<40> {
    let (mut digits, mut text) = (Buffer::<40>::new(), Buffer::new());
    if let Some(name) = name_of(number) {
        let _ = text.write_str(name);
        return text;
    }
    let _ = match number == 0.0 || (1e-3..1e7).contains(&number.abs()) {
        true => write!(digits, "{number}"),
        false => write!(digits, "{number:E}"),
    };
    let digits = digits.as_str();
    let (mantissa, exponent) = digits.split_at(digits.find('E').unwrap_or(digits.len()));
    let point = if mantissa.contains('.') { "" } else { ".0" };
    let _ = [mantissa, point, exponent].into_iter().try_for_each(|piece| text.write_str(piece));
    text
}

/// Text on the stack. A write that does not fit fails, and changes nothing.
pub struct Buffer<const BYTES: usize> {
    length: usize,
    bytes: [MaybeUninit<u8>; BYTES],
}

impl<const BYTES: usize> Buffer<BYTES> {
    #[inline(always)]
    pub const fn new() -> Self {
        Buffer { length: 0, bytes: [const { MaybeUninit::uninit() }; BYTES] }
    }

    pub fn as_str(&self) -> &str {
        // SAFETY: the first `length` bytes were copied from whole `str`s.
        unsafe {
            str::from_utf8_unchecked(slice::from_raw_parts(self.bytes.as_ptr().cast(), self.length))
        }
    }

    pub fn clear(&mut self) {
        self.length = 0;
    }
}

impl<const BYTES: usize> Write for Buffer<BYTES> {
    #[inline(always)]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if text.len() > BYTES - self.length {
            return Err(fmt::Error);
        }
        // SAFETY: there is room.
        unsafe { copy(text.as_ptr(), self.bytes.as_mut_ptr().add(self.length).cast(), text.len()) };
        self.length += text.len();
        Ok(())
    }
}
