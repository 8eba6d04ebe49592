//! `caso.dat`, `arquivos.dat` and `indices.csv`: the names of a deck's files.

use tailrace_case::Fault;

use crate::text::Text;
use crate::values::decode;
use crate::words::Words;

/// What a file is for. The number is its line in `arquivos.dat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Dger = 1,
    Sistema = 2,
    Confhd = 3,
    Modif = 4,
    Conft = 5,
    Term = 6,
    Clast = 7,
    Exph = 8,
    Expt = 9,
    Patamar = 10,
    Manutt = 18,
    Vazpast = 20,
    Cadic = 23,
    Gtminpat = 25,
    Dsvagua = 28,
    Penalid = 29,
    Curva = 30,
    Agrint = 31,
    Adterm = 32,
    Ghmin = 33,
    Cvar = 35,
    Ree = 36,
    Re = 37,
}

impl Role {
    /// The files that no switch turns off.
    pub const USUAL: [Self; 12] = {
        use Role::*;
        [Dger, Sistema, Confhd, Modif, Conft, Term, Clast, Exph, Expt, Patamar, Penalid, Ree]
    };

    pub fn usual_name(self) -> String {
        format!("{self:?}.dat").to_lowercase().replace("cadic", "c_adic")
    }
}

/// The name of the index file, from `caso.dat`.
pub(crate) fn index_name(caso: &Text) -> Result<String, Fault> {
    let line = caso.lines().expect("the name of the index file")?;
    Some(decode(&line.bytes[..line.bytes.len().min(80)]))
        .filter(|name| !name.is_empty())
        .ok_or_else(|| line.fault("should name the index file, usually arquivos.dat"))
}

/// The name on a line of `arquivos.dat`. A colon or a tab ends the label wherever accents put it.
fn name_on(line: &[u8]) -> String {
    let label = &line[..line.len().min(36)];
    let end = [b':', b'\t'].iter().find_map(|mark| label.iter().position(|byte| byte == mark));
    let name = decode(line.get(end.map_or(30, |end| end + 1)..).unwrap_or_default());
    name.split(' ').next().unwrap_or_default().to_owned()
}

/// The name that `arquivos.dat` gives to the file of `role`.
pub(crate) fn file_name(index: &Text, role: Role) -> Result<String, Fault> {
    let (row, usual) = (role as usize, role.usual_name());
    let name = index.lines().nth(row - 1).map(|line| name_on(line.bytes)).unwrap_or_default();
    let stem = usual.trim_end_matches("dat");
    let is_usual = |name: &str| name.to_lowercase().starts_with(stem);
    // A line too many or too few would give each later file the role of its neighbour.
    let elsewhere = || index.lines().take(100).find(|line| is_usual(&name_on(line.bytes)));
    if let Some(line) = (!is_usual(&name)).then(elsewhere).flatten() {
        let message =
            format!("names {usual}, which belongs on line {row}; a line is extra or missing");
        return Err(line.fault(message));
    }
    if name.is_empty() {
        let message = format!("should name the file {usual}, from column 31 on");
        return Err(index.fault(message).at_row(row));
    }
    Ok(name)
}

/// What a file of `indices.csv` holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Subject {
    Tailraces,
    Electrical,
    Wind,
    /// Constraints on flows or volumes.
    Hydraulic,
    Other,
}

/// A line of `indices.csv`.
pub(crate) struct Library {
    pub key: String,
    pub file: String,
    pub subject: Subject,
    pub row: usize,
}

pub(crate) fn libraries(text: &Text) -> Result<Vec<Library>, Fault> {
    let library = |mut words: Words| {
        words.optional();
        let file = decode(words.word("a file name in its third field")?);
        let key = words.keyword;
        let has = |parts: &[&str]| parts.iter().any(|part| key.contains(part));
        let subject = match key.as_str() {
            "HIDRELETRICA-CADASTRO-RESERVATORIO-CURVAJUSANTE" => Subject::Tailraces,
            _ if has(&["RESTRICAO-ELETRICA"]) => Subject::Electrical,
            _ if has(&["EOLIC", "VENTO", "PEE-"]) => Subject::Wind,
            _ if has(&["RHQ", "RHV", "RESTRICAO-HIDR", "RESTRICAO-VAZ", "RESTRICAO-VOL"]) => {
                Subject::Hydraulic
            }
            _ => Subject::Other,
        };
        Ok(Library { key, file, subject, row: words.line.number })
    };
    Words::of_csv(text).map(library).collect()
}
