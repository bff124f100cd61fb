//! The bytes of a saved file to source text, and back.

use std::borrow::Cow;

use crate::{Code, Diagnostic, FileId, SourceFile, Span, limits};

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and with any line ends.
/// With a fault, whose span is in `FileId(0)`, the text is good only for showing that fault.
pub fn decode(path: &str, bytes: &[u8]) -> (SourceFile, Option<Diagnostic>) {
    let (encoding, mark_length) = Encoding::detect(bytes);
    if bytes.len() > 2 * limits::FILE_BYTES + 2 {
        return (SourceFile::new(path, ""), Some(limits::file_too_large(FileId(0))));
    }
    let bytes = &bytes[mark_length..];
    let (text, first_bad) = encoding.read(bytes);
    let file = SourceFile::new(path, normalize_line_ends(&text));
    if file.text.len() > limits::FILE_BYTES && first_bad.is_none() {
        return (SourceFile::new(path, ""), Some(limits::file_too_large(FileId(0))));
    }
    let fault = first_bad.map(|offset| {
        let start = normalize_line_ends(&text[..offset]).len() as u32;
        let span = Span { file: FileId(0), start, end: start + '\u{FFFD}'.len_utf8() as u32 };
        let (line, _) = file.line_column(start);
        match encoding.unit_bytes {
            1 => not_utf8(bytes, offset, span, line),
            width => {
                let message = format!("line {line} is not valid UTF-{}", width * 8);
                let help = "the file is damaged, or is not text; save it again as UTF-8";
                Diagnostic::new(Code::Encoding, span, message).help(help)
            }
        }
    });
    (file, fault)
}

/// `text` in the encoding of `original`, with its byte-order mark and its first line end.
pub fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let (encoding, mark_length) = Encoding::detect(original);
    let (old, _) = encoding.read(&original[mark_length..]);
    let line_end = match old.find(['\r', '\n']).map(|at| &old.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    };
    let mut bytes = original[..mark_length].to_vec();
    encoding.write(&text.replace('\n', line_end), &mut bytes);
    bytes
}

/// Ends each line in `\n`, in place of CRLF or CR.
pub fn normalize_line_ends(text: &str) -> Cow<'_, str> {
    match text.contains('\r') {
        true => text.replace("\r\n", "\n").replace('\r', "\n").into(),
        false => text.into(),
    }
}

fn not_utf8(bytes: &[u8], offset: usize, span: Span, line: u32) -> Diagnostic {
    let byte = bytes[offset];
    if bytes.contains(&0) {
        let message = format!("this file is not UTF-8 text: line {line} holds binary data");
        return Diagnostic::new(Code::Encoding, span, message).help("name a `.mool` source file");
    }
    let message = format!("line {line} is not UTF-8: the file seems to be in a legacy code page");
    let label = match byte {
        0xA1.. => format!("byte 0x{byte:02X}, which is `{}` in Windows-1252", char::from(byte)),
        _ => format!("byte 0x{byte:02X}"),
    };
    let help =
        "save it as UTF-8, or convert it: `iconv -f WINDOWS-1252 -t UTF-8 old.mool > new.mool`";
    Diagnostic::new(Code::Encoding, span, message).label(label).help(help)
}

#[derive(Clone, Copy)]
struct Encoding {
    unit_bytes: usize,
    is_big_endian: bool,
}

impl Encoding {
    /// Also gives the length of the byte-order mark. With no mark, zero bytes give the encoding
    /// away, since a program begins with an ASCII character.
    fn detect(bytes: &[u8]) -> (Encoding, usize) {
        let (unit_bytes, is_big_endian, mark_length) = match bytes {
            [0xEF, 0xBB, 0xBF, ..] => (1, false, 3),
            [0xFF, 0xFE, 0, 0, ..] => (4, false, 4),
            [0, 0, 0xFE, 0xFF, ..] => (4, true, 4),
            [0xFF, 0xFE, ..] => (2, false, 2),
            [0xFE, 0xFF, ..] => (2, true, 2),
            [1..=255, 0, 0, 0, ..] => (4, false, 0),
            [0, 0, 0, 1..=255, ..] => (4, true, 0),
            [1..=255, 0, ..] => (2, false, 0),
            [0, 1..=255, ..] => (2, true, 0),
            _ => (1, false, 0),
        };
        (Encoding { unit_bytes, is_big_endian }, mark_length)
    }

    /// The text, with U+FFFD for what cannot be read, and the offset in it of the first such.
    fn read(self, bytes: &[u8]) -> (Cow<'_, str>, Option<usize>) {
        if self.unit_bytes == 1 {
            return match str::from_utf8(bytes) {
                Ok(text) => (text.into(), None),
                Err(error) => (String::from_utf8_lossy(bytes), Some(error.valid_up_to())),
            };
        }
        let (mut text, mut first_bad) = (String::with_capacity(bytes.len() / 2), None);
        let mut push = |c: Option<char>| {
            if c.is_none() {
                first_bad.get_or_insert(text.len());
            }
            text.push(c.unwrap_or('\u{FFFD}'));
        };
        let shift_in = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        let units = bytes.chunks_exact(self.unit_bytes).map(|unit| match self.is_big_endian {
            true => unit.iter().fold(0, shift_in),
            false => unit.iter().rfold(0, shift_in),
        });
        match self.unit_bytes {
            2 => char::decode_utf16(units.map(|unit| unit as u16)).for_each(|c| push(c.ok())),
            _ => units.for_each(|unit| push(char::from_u32(unit))),
        }
        if !bytes.len().is_multiple_of(self.unit_bytes) {
            push(None);
        }
        (text.into(), first_bad)
    }

    fn write(self, text: &str, bytes: &mut Vec<u8>) {
        let mut push = |unit: u32| match self.is_big_endian {
            true => bytes.extend(&unit.to_be_bytes()[4 - self.unit_bytes..]),
            false => bytes.extend(&unit.to_le_bytes()[..self.unit_bytes]),
        };
        match self.unit_bytes {
            1 => text.bytes().for_each(|unit| push(unit.into())),
            2 => text.encode_utf16().for_each(|unit| push(unit.into())),
            _ => text.chars().for_each(|unit| push(unit.into())),
        }
    }
}
