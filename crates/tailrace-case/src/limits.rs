//! Sizes past which an input is refused, all far above real use.

/// Months of a study.
pub const MONTHS: usize = 2_400;
/// Rows of each named table: subsystems, hydro plants, thermal plants, lines and constraints.
pub const NAMES: usize = 10_000;
/// Characters of a name.
pub const NAME_LENGTH: usize = 200;
/// Rows of any table.
pub const ROWS: usize = 1_000_000;
/// Columns of any table, which is also a worksheet's limit.
pub const COLUMNS: usize = 16_384;
/// Cells of any table.
pub const CELLS: usize = 10_000_000;
/// Bytes of a file.
pub const FILE_BYTES: u64 = 128_000_000;
/// Bytes of a workbook once unpacked.
pub const UNPACKED_BYTES: u64 = 400_000_000;
/// Rows of `case.toml`, or of the sheet of settings.
pub const SETTING_ROWS: usize = 10_000;
/// Scenarios in one file.
pub const SCENARIOS: usize = 1_000_000;
/// Magnitude of a number. Past it, whole units are lost to rounding.
pub const MAGNITUDE: f64 = 1e15;
/// Post-study years.
pub const POST_STUDY_YEARS: usize = 100;
/// Months of recent inflows that a plan starts from.
pub const RECENT_MONTHS: usize = 12;
/// Load blocks of a month.
pub const BLOCKS: usize = 24;
