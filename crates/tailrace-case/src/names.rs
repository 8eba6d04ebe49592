//! Matching what people type: names of plants and subsystems, and the format's own words.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::limits;
use crate::report::quote;

/// Without the spaces and invisible marks that editors and exports leave at the ends.
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{200b}' | '\u{feff}')
        }),
    }
}

/// Gives a name its stored form: trimmed, on one line, with accents composed.
pub(crate) fn tidy(name: &mut String) {
    let plain = name.bytes().all(|byte| matches!(byte, b' '..=b'~'));
    if !plain || trim(name).len() != name.len() {
        let space = |c: char| if c.is_whitespace() { ' ' } else { c };
        *name = trim(name).nfc().map(space).collect();
    }
}

/// As much of a cell as could be a name; a damaged file may be one cell from end to end.
fn head(text: &str) -> &str {
    &text[..text.floor_char_boundary(12 * limits::NAME_LENGTH)]
}

/// Equal for names that differ only in letter case, spaces and the encoding of accents.
pub(crate) fn name_key(name: &str) -> String {
    let name = head(trim(name));
    let lower = if name.is_ascii() {
        name.to_ascii_lowercase()
    } else {
        name.nfkc().flat_map(char::to_lowercase).collect()
    };
    lower.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Equal for `min_volume`, `Min Volume` and `MIN-VOLUME`.
pub(crate) fn word_key(word: &str) -> String {
    let letters = head(word).nfkc().flat_map(char::to_lowercase);
    letters.filter(|c| c.is_alphanumeric()).collect()
}

/// The position of `text` among the format's `words`, however it is typed.
pub(crate) fn find_word<'a>(
    text: &str,
    words: impl Iterator<Item = &'a str> + Clone,
) -> Option<usize> {
    words.clone().position(|word| word == text).or_else(|| {
        let key = word_key(text);
        let same = |word: &str| word.bytes().filter(u8::is_ascii_alphanumeric).eq(key.bytes());
        words.into_iter().position(same)
    })
}

/// Edits between two keys; very long ones are not worth comparing.
fn distance(a: &str, b: &str) -> usize {
    if a.len().max(b.len()) > 4 * limits::NAME_LENGTH {
        return usize::MAX;
    }
    strsim::osa_distance(a, b)
}

/// Edits between two names, their letter case and punctuation aside.
pub(crate) fn name_distance(a: &str, b: &str) -> usize {
    distance(&word_key(a), &word_key(b))
}

/// Whether `typed` is within a slip or two of `known`, both being keys.
fn is_slip(typed: &str, known: &str) -> bool {
    let allowed = match known.chars().count() {
        0..=2 => 0,
        3..=4 => 1,
        _ => 2,
    };
    typed.len().abs_diff(known.len()) <= 2 * allowed && distance(typed, known) <= allowed
}

/// Whether `typed` is `known` with a unit added, cut short, or with its words in another order.
fn is_rewording(typed: &str, known: &str) -> bool {
    let bare = typed.split(['(', '[']).next().unwrap_or(typed);
    let words = |text: &str| {
        let parts = text.split(|c: char| !c.is_alphanumeric());
        let mut words: Vec<_> = parts.filter(|part| !part.is_empty()).map(word_key).collect();
        words.sort();
        words
    };
    let mut keys = [word_key(bare), word_key(known)];
    keys.sort_by_key(String::len);
    let [short, long] = &keys;
    let mostly = short.len() >= 4 && 10 * short.len() >= 6 * long.len();
    short == long || (mostly && long.contains(short)) || words(bare) == words(known)
}

/// The word that `typed` was probably meant to be. Each candidate says whether it is already
/// present; one that is absent is preferred, and recognised from farther away.
pub(crate) fn near_miss<'a>(
    typed: &str,
    candidates: impl Iterator<Item = (&'a str, bool)>,
) -> Option<&'a str> {
    if typed.len() > limits::NAME_LENGTH {
        return None;
    }
    let key = word_key(typed);
    candidates
        .filter(|&(word, present)| {
            is_slip(&key, &word_key(word)) || (!present && is_rewording(typed, word))
        })
        .min_by_key(|&(word, present)| (present, distance(&key, &word_key(word))))
        .map(|(word, _)| word)
}

/// The end of a message about the unknown `typed`: the nearest of `known`, or all if they are few.
pub(crate) fn suggest<'a>(typed: &str, known: impl Iterator<Item = &'a str>) -> String {
    let known: Vec<_> = known.filter(|name| !name.is_empty()).collect();
    let key = word_key(typed);
    let measure = |name: &&'a str| (distance(&key, &word_key(name)), *name);
    match known.iter().map(measure).min_by_key(|nearest| nearest.0) {
        None => "; there is none".into(),
        Some((edits, name))
            if edits <= key.chars().count().max(name.chars().count()).div_ceil(2) =>
        {
            format!("; did you mean {}?", quote(name))
        }
        Some(_) if known.len() <= 8 => {
            let all: Vec<_> = known.into_iter().map(quote).collect();
            format!("; use one of {}", all.join(", "))
        }
        Some((_, name)) => format!("; the nearest is {}", quote(name)),
    }
}

/// A table's names, found whatever their letter case and spaces.
#[derive(Debug, Default)]
pub(crate) struct Names {
    pub all: Vec<String>,
    /// Both as written, which spares most look-ups an allocation, and by key.
    rows: HashMap<String, usize>,
}

impl Names {
    /// A name that repeats leads to its first row.
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let all: Vec<String> = names.map(String::from).collect();
        let mut rows = HashMap::with_capacity(2 * all.len());
        for (row, name) in all.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            let first = *rows.entry(name_key(name)).or_insert(row);
            rows.insert(name.clone(), first);
        }
        Self { all, rows }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.rows.get(name).or_else(|| self.rows.get(&name_key(name))).copied()
    }

    pub fn suggest(&self, typed: &str) -> String {
        suggest(typed, self.all.iter().map(String::as_str))
    }
}
