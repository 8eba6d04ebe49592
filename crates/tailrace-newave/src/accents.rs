//! Accents in fixed-column files.
//!
//! In UTF-8 an accented letter takes two bytes. An editor that saves `EMBORCAÇÃO` keeps the line's
//! columns in letters, and a program that pads it may keep them in bytes. The lines without accents
//! show where the columns are, so each of the others is read in the way that agrees with them.

/// Past the last field of any file.
const WIDTH: usize = 256;

/// The columns, from 0, in which the words of `line` end.
fn word_ends(line: &[u8]) -> impl Iterator<Item = usize> {
    let blank = |column: usize| line.get(column).is_none_or(u8::is_ascii_whitespace);
    (0..line.len().min(WIDTH)).filter(move |&column| !blank(column) && blank(column + 1))
}

/// Latin-1, with one byte for each letter that an editor shows.
fn one_byte_a_letter(line: &str) -> Vec<u8> {
    let letters = line.chars().filter(|letter| !('\u{300}'..='\u{36f}').contains(letter));
    letters
        .map(|letter| if letter == '\u{a0}' { b' ' } else { letter.try_into().unwrap_or(b'?') })
        .collect()
}

/// `bytes` with each line's fields in the columns, counted in bytes, that they were meant for.
pub(crate) fn align(bytes: Vec<u8>) -> Vec<u8> {
    if bytes.is_ascii() {
        return bytes;
    }
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n');
    let mut usual = [0_usize; WIDTH];
    lines().filter(|line| line.is_ascii()).flat_map(word_ends).for_each(|end| usual[end] += 1);
    // A name ends anywhere; it is the numbers that keep to columns.
    let agreement = |line: &[u8]| -> usize {
        let numbers = word_ends(line).filter(|&end| matches!(line[end], b'0'..=b'9' | b'.'));
        numbers.map(|end| usual[end]).sum()
    };
    let mut aligned = Vec::with_capacity(bytes.len());
    for line in lines() {
        let text = std::str::from_utf8(line).ok().filter(|text| !text.is_ascii());
        match text.map(one_byte_a_letter) {
            Some(narrow) if agreement(&narrow) > agreement(line) => aligned.extend(narrow),
            _ => aligned.extend(line),
        }
    }
    aligned
}
