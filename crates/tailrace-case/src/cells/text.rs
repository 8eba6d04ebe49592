//! Bytes to text, whatever saved them: UTF-8, UTF-16 or Windows-1252, with any line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Turns a file, fed in pieces, into whole lines of text that end in `\n`.
pub(crate) struct Decoder {
    utf16: Option<encoding_rs::Decoder>,
    /// What follows the last line end seen.
    pending: Vec<u8>,
    /// Some bytes fit neither UTF-8 nor a Latin language in Windows-1252.
    pub doubtful: bool,
}

impl Decoder {
    /// Chooses the encoding from a file's first bytes.
    pub fn new(head: &[u8]) -> Result<Self, &'static str> {
        let encoding = match head {
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                return Err("it is a workbook or an archive, not text; save it as CSV");
            }
            [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => {
                return Err("it is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8");
            }
            [1..=0xfd, 0, _, 0, ..] => UTF_16LE,
            [0, _, 0, _, ..] => UTF_16BE,
            _ => Encoding::for_bom(head).map_or(UTF_8, |found| found.0),
        };
        let utf16 = (encoding != UTF_8).then(|| encoding.new_decoder());
        Ok(Self { utf16, pending: Vec::new(), doubtful: false })
    }

    /// Bytes held back for want of a line end.
    pub fn pending(&self) -> usize {
        self.pending.len()
    }

    /// The lines that `bytes` complete, or all that is left if they are the `last`.
    pub fn feed(&mut self, bytes: Vec<u8>, last: bool) -> String {
        if let Some(decoder) = &mut self.utf16 {
            // Two bytes of UTF-16 take at most three of UTF-8, so this always has room.
            let mut text = String::with_capacity(2 * bytes.len() + 16);
            let _ = decoder.decode_to_string(&bytes, &mut text, last);
            self.pending.extend(text.as_bytes());
        } else if self.pending.is_empty() {
            self.pending = bytes;
        } else {
            self.pending.extend(bytes);
        }
        let end = if last {
            self.pending.len()
        } else {
            // A final CR may be half of a CRLF.
            let settled = self.pending.strip_suffix(b"\r").unwrap_or(&self.pending);
            settled.iter().rposition(|byte| b"\r\n".contains(byte)).map_or(0, |at| at + 1)
        };
        let rest = self.pending.split_off(end);
        let lines = std::mem::replace(&mut self.pending, rest);
        let mut text = String::from_utf8(lines).unwrap_or_else(|error| self.mend(error.as_bytes()));
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
    }

    /// Reads what is not UTF-8 as Windows-1252, which also serves a file edited in both.
    fn mend(&mut self, bytes: &[u8]) -> String {
        // Portuguese has two accented letters in a row (-ção), other scripts many.
        self.doubtful |=
            bytes.split(u8::is_ascii).any(|run| run.len() > 2 && str::from_utf8(run).is_err());
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text += chunk.valid();
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
        text
    }
}
