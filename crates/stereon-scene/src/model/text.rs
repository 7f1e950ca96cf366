//! Turns the bytes of a text file into lines and numbers, whatever editor saved them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Problem, Result, quote};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Lines then end in LF or CRLF.
///
/// Anything else is taken for Windows-1252. Geometry is ASCII, so a wrong guess can only spoil the
/// name of another file, which is then reported as missing.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (_, [0, 1..=255, ..]) => UTF_16BE,
        (_, [1..=255, 0, ..]) => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (mut text, _) = encoding.decode_with_bom_removal(bytes);
    // DOS programs end a file with Ctrl-Z, and some exporters with a C string's terminator.
    let end = text.trim_end_matches(['\0', '\x1a']).len();
    if end < text.len() {
        text.to_mut().truncate(end);
    }
    if text.contains('\0') {
        return Err(Problem::new("the file holds binary data where text belongs")
            .remedy("Check that its extension matches its format, and save text as UTF-8."));
    }
    if text.split('\r').skip(1).any(|rest| !rest.starts_with('\n')) {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    Ok(text)
}

/// The lines that are not blank, trimmed, each with its number from 1.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    // Joining files leaves byte-order marks at the start of lines.
    let trimmed = text.lines().map(|line| line.trim_start_matches('\u{feff}').trim());
    (1..).zip(trimmed).filter(|(_, line)| !line.is_empty())
}

/// Splits a trimmed line after its first word.
pub(super) fn keyword(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()))
}

/// Parses a number, which may be infinite or NaN: those are harmless in a normal.
pub(super) fn number(word: &str) -> Result<f64> {
    word.parse().or_else(|_| {
        // How Microsoft's C library prints what is not finite.
        if word.contains(".#") || word.contains("nan(") {
            return Ok(f64::NAN);
        }
        let problem = Problem::new(format!("{} is not a number", quote(word)));
        Err(if word.contains(',') {
            problem.remedy("Write decimals with a point, and put only spaces between numbers.")
        } else {
            problem
        })
    })
}

/// Parses up to `N` numbers, and counts them. Those that are absent are zero.
pub(super) fn numbers<const N: usize>(text: &str) -> Result<([f64; N], usize)> {
    let mut values = [0.0; N];
    let mut count = 0;
    for word in text.split_whitespace() {
        let too_many = || Problem::new(format!("{} has more than {N} numbers", quote(text)));
        *values.get_mut(count).ok_or_else(too_many)? = number(word)?;
        count += 1;
    }
    Ok((values, count))
}

/// Parses exactly three numbers.
pub(super) fn vector(text: &str) -> Result<glam::DVec3> {
    match numbers(text)? {
        (values, 3) => Ok(values.into()),
        _ => Err(Problem::new(format!("{} is not three numbers", quote(text)))),
    }
}
