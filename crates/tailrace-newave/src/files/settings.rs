//! The lines of `dger.dat`: which setting each one is, and its value.
//!
//! NEWAVE goes by line number, so one line too many shifts every later switch, and the numbers past
//! 82 differ between versions. Here a setting has the number that it has in version 29. The labels
//! show where the count slips; lines with other labels are placed by their position.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use tailrace_case::Fault;

use crate::notes::NoteKind;
use crate::text::{Line, Text};
use crate::values::{check, decode, parse_number, quote, whole};

/// The last setting that every version has.
const SHORTEST: usize = 64;
/// The last that has one number in every version that has it.
const LAST_FIXED: usize = 82;
/// Two lines of seeds, which version 30 dropped.
pub(super) const SEEDS: usize = 91;
const MAX_LINES: usize = 1000;
const LABEL_WIDTH: usize = 21;

/// How the label of each setting from the second on begins, in letters and digits alone.
const LABELS: &str = "TIPODEEXEC DURACAODOPER NODEANOSDOEST MESINICIOPRE MESINICIODOEST \
    ANOINICIODOEST NODEANOSPRE NODEANOSPOS NODEANOSPOSFINAL IMPRIMEDADOS IMPRIMEMERC IMPRIMEENERG \
    IMPRIMEMESTOC IMPRIMESUBS NOMAXDEITER NODESIMFORW NODEABERT NODESERIES ORDEMMAX ANOINICIALHIST \
    CALCULAVOL VOLUMEINICIAL POR TOLERANCIA TAXADEDESC TIPOSIMUL IMPRESSAODAOPER IMPRESSAODACONV \
    INTERVALOP NOMINITER RACIONAMENTO NOANOSMANUT TENDENCIA RESTRICA0DEITA BID PERDAS ELNINO ENSO \
    DURACAOPORPAT OUTROSUSOS CORRECAODESV CAVERSAO TIPODEGERACAO RISCODEDEF ITERACAOP AGRUPAMENTO \
    EQUALIZACAO REPRESENTSUB ORDENACAO CONSCARGA DELTAZSUP DELTAZINF DELTASCONS DESPANTEC \
    MODIFAUTOM CONSIDERAGHMIN SFCOMDATA GERPLS SAR CVAR CONSZSUP DESCONSIDERAVAZ RESTRICOESELET \
    SELECAODECORTES JANELADECORTES REAMOST CONVERGENOZERO CONSULTAFCF IMPRESSAOAFL IMPCATIVO \
    REPAGREG MATRIZCORR DESCONSCONV MOMENTOREAM ARQUIVOSENA INICIOTESTE SAZVMINT SAZVMAXT SAZVMINP \
    SAZCFUGA RESTEMISSAO AFLUENCIAANUAL RESTFORNEC MEMCALCULO GERACAOEOLICA RESTTURBINAM RESTDEFL \
    BASEPLS ESTADOSGER SEMENTEF SEMENTEB RESTLPPTURBMAXREE RESTLPPDEFLMAXREE RESTLPPTURBMAXUHE \
    RESTLPPDEFLMAXUHE RESTELETRI FUNCAODEPROD FCFPOS ESTACOESBOMB CANALDEDESV RESTHIDVAZAO \
    RESTHIDVOLUME TRATAARQS";

/// The label, and what follows it. A tab may stand for any number of blanks, and so ends the label.
fn split<'a>(line: &Line<'a>) -> (&'a [u8], &'a [u8]) {
    let bytes = line.bytes;
    let mut end = bytes.len().min(LABEL_WIDTH);
    end = bytes[..end].iter().position(|&byte| byte == b'\t').unwrap_or(end);
    let numeric = |at: usize| bytes.get(at).is_some_and(|byte| matches!(byte, b'0'..=b'9' | b'.'));
    while end > 0 && numeric(end) && numeric(end - 1) {
        end -= 1;
    }
    bytes.split_at(end)
}

pub(super) fn label(line: &Line) -> String {
    decode(split(line).0)
}

/// The words between the label and any remark in brackets.
fn words<'a>(line: &Line<'a>) -> impl Iterator<Item = &'a [u8]> + use<'a> {
    let values = split(line).1.split(|&byte| byte == b'(').next().unwrap_or_default();
    values.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The first value; zero if blank, as in NEWAVE. One that is wholly out of its columns is a fault,
/// since it may be the line's second.
fn first_value(line: &Line, what: &str) -> Result<f64, Fault> {
    let (label, rest) = split(line);
    let gap = &rest[..rest.len() - rest.trim_ascii_start().len()];
    let in_place = gap.contains(&b'\t') || label.len() + gap.len() < 26;
    let fault = |message: String| Err(line.fault_in(&(22..=25), message));
    let last_of_label = label.trim_ascii_end().rsplit(u8::is_ascii_whitespace).next();
    // A remark may touch a value that ends in column 25.
    let touched = line.bytes.get(25).is_some_and(u8::is_ascii_alphabetic) && !gap.contains(&b'\t');
    let length =
        if touched { 25_usize.saturating_sub(label.len() + gap.len()) } else { usize::MAX };
    let word = words(line)
        .next()
        .map(|word| &word[..word.len().min(length)])
        .filter(|word| !word.is_empty());
    match (word, word.and_then(parse_number)) {
        (_, Some(value)) if in_place => Ok(value),
        (Some(word), None) if in_place => {
            fault(format!("{what} is {}, which is not a number", quote(word)))
        }
        _ if last_of_label.and_then(parse_number).is_some() => {
            fault(format!("{what} lies before its columns; the line is misaligned"))
        }
        (_, Some(_)) => fault(format!("{what} lies past its columns; the line is misaligned")),
        _ => Ok(0.0),
    }
}

fn recognise(line: &Line, labels: &[&str]) -> Option<usize> {
    let letters = split(line).0.iter().filter(|byte| byte.is_ascii_alphanumeric());
    let key: Vec<u8> = letters.map(u8::to_ascii_uppercase).collect();
    let known = labels.iter().zip(2..).filter(|(label, _)| key.starts_with(label.as_bytes()));
    known.max_by_key(|(label, _)| label.len()).map(|(_, number)| number)
}

/// The settings by number, which remember being read.
pub(super) struct Settings<'a> {
    text: &'a Text<'a>,
    lines: BTreeMap<usize, Line<'a>>,
    used: BTreeSet<usize>,
}

impl<'a> Settings<'a> {
    pub fn new(text: &'a Text<'a>) -> Result<Self, Fault> {
        let mut lines: Vec<Line> = text.lines().take(MAX_LINES + 1).collect();
        if lines.len() > MAX_LINES {
            return Err(text.fault(format!("is over the limit of {MAX_LINES} settings")));
        }
        lines.truncate(lines.iter().rposition(|line| !line.is_blank()).map_or(0, |last| last + 1));
        let labels: Vec<&str> = LABELS.split_whitespace().collect();
        let known: Vec<_> = lines.iter().map(|line| recognise(line, &labels)).collect();
        // Line 1 is a title, and line 23 a ruler for line 24.
        let mut settings = Self { text, lines: BTreeMap::new(), used: BTreeSet::from([1, 23]) };
        let (mut next, mut pending) = (1, Vec::new());
        for (index, &line) in lines.iter().enumerate() {
            // One label out of step is a wrong label; two in step with each other are a slip.
            let is_sure = |&number: &usize| {
                let mut later = known[index + 1..].iter().zip(1..);
                let later = later.find_map(|(known, ahead)| Some(((*known)?, ahead)));
                number == next + pending.len()
                    || (number > LAST_FIXED && next > SHORTEST)
                    || later.is_none_or(|(later, ahead)| later == number + ahead)
            };
            let Some(number) = known[index].filter(is_sure) else {
                pending.push(line);
                continue;
            };
            settings.place(next..number, std::mem::take(&mut pending));
            if let Some(earlier) = settings.lines.insert(number, line)
                && words(&earlier).next() != words(&line).next()
            {
                let (label, earlier) = (label(&line), earlier.number);
                return Err(line.fault(format!("`{label}` has another value on line {earlier}")));
            }
            next = number + 1;
        }
        for line in pending {
            next += if next == SEEDS && !label(&line).starts_with("SEMENTE") { 2 } else { 0 };
            settings.lines.entry(next).or_insert(line);
            next += 1;
        }
        if settings.last() < SHORTEST {
            let message = "the file ends where a setting should be; it is cut short";
            return Err(text.fault(message).at_row(lines.len() + 1));
        }
        Ok(settings)
    }

    /// Gives `numbers` to the unlabelled `lines` between two known ones, if they are as many.
    fn place(&mut self, numbers: std::ops::Range<usize>, mut lines: Vec<Line<'a>>) {
        if lines.len() != numbers.len() {
            lines.retain(|line| !line.is_blank());
        }
        if lines.len() == numbers.len() {
            return self.lines.extend(numbers.zip(lines));
        }
        let kind = if numbers.start > LAST_FIXED { NoteKind::NotUsed } else { NoteKind::Suspect };
        if let Some(line) = lines.first() {
            line.note(
                kind,
                "a line that is no known setting; the others are found by their labels",
            );
        }
    }

    pub fn last(&self) -> usize {
        self.lines.last_key_value().map_or(0, |(&number, _)| number)
    }

    /// The line of a setting; `None` if this version lacks it.
    pub fn find(&mut self, number: usize) -> Result<Option<Line<'a>>, Fault> {
        self.used.insert(number);
        let line = self.lines.get(&number).copied();
        match self.lines.range(number..).next() {
            Some((_, next)) if line.is_none() && number <= LAST_FIXED => {
                let label = label(next);
                Err(next.fault(format!(
                    "the setting that belongs on line {number} is missing or unclear, before `{label}`"
                )))
            }
            _ => Ok(line),
        }
    }

    /// The line of a setting that every version has.
    pub fn line(&mut self, number: usize) -> Result<Line<'a>, Fault> {
        self.find(number)?.ok_or_else(|| self.text.fault(format!("has no line {number}")))
    }

    /// A setting that this version lacks counts as 0.
    pub fn value(&mut self, number: usize, low: usize, high: usize) -> Result<usize, Fault> {
        let Some(line) = self.find(number)? else { return Ok(0) };
        let what = format!("`{}`", label(&line));
        let value = whole(first_value(&line, &what)?, &what, low..=high);
        value.map_err(|message| line.fault_in(&(22..=25), message))
    }

    pub fn switch(&mut self, number: usize) -> Result<bool, Fault> {
        Ok(self.value(number, 0, 9)? != 0)
    }

    /// The line of a switch that is on.
    pub fn on(&mut self, number: usize) -> Result<Option<Line<'a>>, Fault> {
        if self.switch(number)? { self.find(number) } else { Ok(None) }
    }

    pub fn real(
        &mut self,
        number: usize,
        what: &str,
        range: RangeInclusive<f64>,
    ) -> Result<f64, Fault> {
        let line = self.line(number)?;
        if words(&line).next().is_none() {
            line.note(NoteKind::Suspect, format!("{what} is blank, which counts as zero"));
        }
        check(first_value(&line, what)?, what, range).map_err(|message| line.fault(message))
    }

    /// Whether a flag of 1 follows a line's first value.
    pub fn second_flag(&mut self, number: usize) -> Result<bool, Fault> {
        Ok(words(&self.line(number)?).nth(1).and_then(parse_number) == Some(1.0))
    }

    pub fn note_the_rest(&self) {
        let mut off = Vec::new();
        let unused = self.lines.iter().filter(|(number, _)| !self.used.contains(number));
        for (_, line) in unused.filter(|(_, line)| !line.is_blank()) {
            match words(line).next().filter(|value| parse_number(value) != Some(0.0)) {
                Some(value) => {
                    line.not_used(format!("the setting {} = {}", label(line), decode(value)))
                }
                None => off.push(format!("{} (line {})", label(line), line.number)),
            }
        }
        if !off.is_empty() {
            let message = format!("settings that are zero anyway: {}", off.join(", "));
            self.text.notes.not_used(&self.text.name, message);
        }
    }
}
