//! `blocks.csv`, and changes that name a block.

use tailrace_case::{Faults, Horizon, read};

use crate::support::{BLOCKS, Folder, assert_faults, full, utf16};

const PEAK_LIMIT: &str = "lines,Norte-Sul,max_flow,2024-11,,90,Peak";

fn by_block(folder: &Folder) -> Result<Horizon, Faults> {
    folder.case().with_blocks(true)?.horizon(None, None)
}

#[test]
fn blocks_have_their_own_demand_and_limits() {
    let folder = Folder::with_blocks(PEAK_LIMIT);
    let horizon = by_block(&folder).unwrap();
    assert_eq!(horizon.block_names(), ["peak", "rest"]);
    assert_eq!([0, 1].map(|block| horizon.block_demand(1, 0, block)), [480.0, 400.0]);
    assert_eq!([0, 1].map(|block| horizon.block_demand(0, 0, block)), [150.0, 150.0]);
    assert_eq!([0, 1].map(|block| horizon.lines[0].max_flow.in_block(2, block)), [90.0, 180.0]);
    assert_eq!(Vec::from_iter(horizon.blocks_of(1)), [1]);

    let monthly = folder.case().horizon(None, None).unwrap();
    assert_eq!((monthly.block_count(), monthly.lines[0].max_flow.in_block(0, 0)), (1, 180.0));
    assert_eq!(monthly.demand, horizon.demand);
    assert_faults(&full().with_blocks(true).unwrap_err().0, &[("blocks.csv", "no load blocks")]);
}

#[test]
fn a_change_for_the_whole_month_may_end_at_its_value() {
    let with = |row: &str| Folder::with_blocks(&format!("{PEAK_LIMIT}\n{row}"));
    let row = "lines,Norte-Sul,max_flow,2025-01,,70";
    assert_eq!(with(row).case().fingerprint(), with(&format!("{row},")).case().fingerprint());
    let shorter = with("lines,Norte-Sul,max_flow,2025-01,70").read().unwrap_err().to_string();
    assert!(shorter.contains("the header has 7 cells and this row 5"), "{shorter}");
}

#[test]
fn rounded_shares_are_scaled_to_sum_to_1() {
    let folder = Folder::with_blocks("").replace("blocks.csv", "0.25,", "0.2501,");
    assert_eq!(by_block(&folder).unwrap().share(0, 0), 0.2501 / (0.2501 + 0.75));
}

#[test]
fn each_fault_names_its_file_row_and_month_and_stops_no_monthly_run() {
    let edit = |from: &str, to: &str| Folder::with_blocks("").replace("blocks.csv", from, to);
    let january = "2025-01,peak,0.5,500\n2025-01,rest,0.5,380\n";
    for (folder, place, words) in [
        (edit("0.75,", "0.7,"), "blocks.csv, row 2", "the shares of 2024-11 sum to 0.9500"),
        (edit("0.25,", "25,"), "blocks.csv, row 2", "in 2024-11, the share is 25"),
        (edit(",380", ",390"), "blocks.csv, row 6", "the blocks of 2025-01 average 445.0 MW"),
        (edit(",380", ","), "blocks.csv, row 7", "in 2025-01, there is no demand"),
        (edit(january, ""), "blocks.csv, row 6", "there are no rows for 2025-01"),
        (edit("2025-01,rest,0.5,380\n", ""), "blocks.csv, row 6", "2025-01 has no row for"),
        (edit("01,rest", "01,rets"), "blocks.csv, row 7", "in 2025-01, unknown block `rets`"),
        (edit("01,rest", "01,PEAK"), "blocks.csv, row 7", "2025-01, the block `PEAK` is repeated"),
        (
            Folder::with_blocks("lines,Norte-Sul,max_flow,2025-01,,90,pico"),
            "changes.csv, row 2",
            "from 2025-01, unknown block `pico`",
        ),
        (
            Folder::with_blocks("thermal,Carvão,min_generation,2025-01,2025-01,200,peak"),
            "changes.csv, row 2",
            "in 2025-01, in the block `peak`, `Carvão` has",
        ),
        (
            Folder::with_blocks("hydro,007,max_volume,2025-01,,240,peak"),
            "changes.csv, row 2",
            "from 2025-01, `max_volume` of `hydro` is the whole month's",
        ),
    ] {
        assert_faults(&by_block(&folder).unwrap_err().0, &[(place, words)]);
        assert_faults(&folder.case().check_blocks().unwrap_err().0, &[(place, words)]);
        assert_eq!(folder.case().horizon(None, None).unwrap().demand[1], [420.0, 430.5, 440.0]);
    }
}

#[test]
fn a_price_that_one_block_lacks_can_make_a_plants_limits_impossible_there() {
    let floor =
        "hydro,007,min_generation,2025-01,2025-01,90,\nhydro,007,max_generation,2025-01,,80,";
    assert!(by_block(&Folder::with_blocks(floor)).is_ok());
    let hard =
        Folder::with_blocks(&format!("{floor}\npenalties,,min_generation,2025-01,,none,rest"));
    let words = "in 2025-01, in the block `rest`, `007` has";
    assert_faults(&by_block(&hard).unwrap_err().0, &[("changes.csv, row 4", words)]);
}

#[test]
fn a_limit_cannot_be_impossible_in_a_block_that_the_month_lacks() {
    let folder = Folder::with_blocks("thermal,Carvão,min_generation,2024-12,2024-12,200,peak");
    assert!(by_block(&folder).is_ok());
}

#[test]
fn the_table_is_read_however_it_was_saved() {
    let case = Folder::with_blocks(PEAK_LIMIT).case();
    let excel = (BLOCKS.replace(',', ";").replace('.', ",").replace('\n', "\r\n"))
        .replace("month;block;share;Sul", "Patamares;;;\r\n Month;Block;Share; SUL")
        .replace("2024-11", "nov/24")
        .replace("2025-01", "01/01/2025");
    for bytes in [excel.clone().into_bytes(), utf16(&excel.replace(';', "\t"), u16::to_le_bytes)] {
        let saved = Folder::with_blocks(PEAK_LIMIT).write("blocks.csv", bytes).case();
        assert_eq!(saved.fingerprint(), case.fingerprint());
    }
    let scratch = tempfile::tempdir().unwrap();
    for name in ["copy", "copy.xlsx"] {
        case.write(&scratch.path().join(name)).unwrap();
        assert_eq!(read(&scratch.path().join(name)).unwrap().0.fingerprint(), case.fingerprint());
    }
}
