use std::fs;

use calamine::{Data, Reader, Xlsx, open_workbook};
use serde_json::{Value, json};
use tailrace::Output;

use crate::solution;

#[test]
fn csv_files_have_the_agreed_columns_and_every_digit() {
    let folder = tempfile::tempdir().unwrap();
    tailrace::write(&solution(), &folder).unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        read("hydro.csv"),
        "month,name,volume,turbined,spill,generation,outflow_shortfall,withdrawal_shortfall,\
         final_volume_shortfall,inflow,net_head,water_value,incremental_inflow,evaporation,stored_energy,diverted\n\
         2021-12,\"Itá, \"\"velha\"\"\",1.0,2.0,3.0,4.0,5.0,6.0,7.0,8.0,9.0,10.0,11.0,12.0,13.0,\n\
         2022-01,\"Itá, \"\"velha\"\"\",0.30000000000000004,2.5,0.0,4.5,5.5,6.5,7.5,8.5,9.5,10.5,11.5,12.5,13.5,\n"
    );
    assert_eq!(
        read("thermal.csv"),
        "month,name,generation\n2021-12,'=1+1,1.0\n2021-12,007,3.0\n2022-01,'=1+1,2.0\n2022-01,007,4.0\n"
    );
    assert_eq!(read("lines.csv"), "month,name,flow\n2021-12,A-B,-1.0\n2022-01,A-B,1.0\n");
    assert!(read("subsystems.csv").starts_with(
        "month,name,demand,hydro,thermal,net_import,deficit,surplus,marginal_cost,stored_energy,\
         max_stored_energy,ear,max_ear,ena,ena_mlt\n2021-12,A,1.0,2.0,3.0,4.0,5.0,6.0,7.0,8.0,9.0,,,,\n"
    ));
    assert!(read("constraints.csv").starts_with("month,name,value\n2021-12,sum,1.0\n"));
    assert_eq!(
        read("violations.csv"),
        "month,name,limit,amount,unit,cost\n2022-01,A,surplus,6.5,MW,30.0\n"
    );
}

#[test]
fn the_workbook_keeps_names_as_exact_text() {
    let folder = tempfile::tempdir().unwrap();
    let mut output = Output::new(&folder).unwrap();
    output.add_workbook(&solution()).unwrap();
    output.commit().unwrap();
    let mut book: Xlsx<_> = open_workbook(folder.path().join("results.xlsx")).unwrap();
    let sheets = book.sheet_names().join(" ");
    assert_eq!(sheets, "summary hydro thermal lines subsystems constraints violations rees");
    let text = |text: &str| Data::String(text.into());
    let thermal = book.worksheet_range("thermal").unwrap();
    let rows: Vec<_> = thermal.rows().collect();
    assert_eq!(rows.len(), 5);
    assert_eq!(rows[1], [text("2021-12"), text("=1+1"), Data::Float(1.0)]);
    assert_eq!(rows[4], [text("2022-01"), text("007"), Data::Float(4.0)]);
    assert!(book.worksheet_formula("thermal").unwrap().is_empty());
    let summary = book.worksheet_range("summary").unwrap();
    assert!(summary.rows().any(|row| row == [text("total_cost"), Data::Float(60.0)]));
}

#[test]
fn studies_and_plans_have_workbooks_of_their_summary_tables() {
    let (case, folder) = (tailrace::example(), tempfile::tempdir().unwrap());
    let open = || open_workbook::<Xlsx<_>, _>(folder.path().join("results.xlsx")).unwrap();
    let mut options = tailrace::StudyOptions::default();
    (options.to, options.solve.months, options.xlsx) = (Some(1932), Some(2), true);
    assert!(tailrace::study(&case, &options).unwrap_err().to_string().contains("needs --out"));
    options.out = Some(folder.path().into());
    let study = tailrace::study(&case, &options).unwrap();
    assert_eq!(
        open().sheet_names().join(" "),
        "summary scenarios risk percentiles energy_percentiles"
    );
    let cost = Data::Float(study.scenarios[1].costs.unwrap().total);
    assert_eq!(open().worksheet_range("scenarios").unwrap()[(2, 2)], cost);
    assert_eq!(open().worksheet_range("risk").unwrap()[(1, 0)], Data::Float(2021.0));

    let mut options = tailrace::PlanOptions::default();
    (options.scenarios, options.solve.months) = (Some(2), Some(2));
    let plan = tailrace::plan(&case, &options).unwrap();
    let mut output = Output::new(&folder).unwrap();
    output.add_plan_workbook(&plan).unwrap();
    output.commit().unwrap();
    let price = Data::Float(plan.first_month.unwrap().subsystems[0].marginal_cost[0]);
    assert_eq!(open().worksheet_range("subsystems").unwrap()[(1, 8)], price);
}

#[test]
fn the_summary_has_the_agreed_fields() {
    let summary: Value = serde_json::from_str(&tailrace::summary(&solution())).unwrap();
    let expected = json!({
        "format": 1, "status": "feasible", "total_cost": 60.0, "thermal_cost": 10.0,
        "deficit_cost": 20.0, "penalty_cost": 30.0, "inflow_start": "1952-12", "months": 2,
        "iterations": 9, "solve_seconds": 0.5, "start": "2021-12", "deficit_mw_months": 10.5,
        "violations": 1, "residuals": {"water": 1e-9, "energy": 2e-9, "limits": 0.0},
        "advice": "raise the limit",
        "conflicts": [{"name": "A", "limit": "min_outflow", "unit": "m³/s", "remedy": "price it",
                       "shortfalls": [{"month": "2022-01", "amount": 3.0}]}],
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&summary[field], value, "{field}");
    }
}
