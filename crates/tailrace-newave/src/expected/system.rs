//! The report's thermal, load and interchange tables.

use super::{Real, Row, each_row, status_text};

fn unit(real: &Real, row: &Row) -> usize {
    let mut units = real.contents.fleet.units.iter();
    units.position(|unit| unit.code == row.code("code")).unwrap()
}

fn node(real: &Real, code: usize) -> usize {
    let mut nodes = real.contents.system.nodes.iter();
    nodes.position(|node| node.code == code).unwrap()
}

#[test]
fn thermal_plants() {
    each_row("thermal_plants", 126, |real, row| {
        let index = unit(real, row);
        let unit = &real.contents.fleet.units[index];
        assert_eq!(row.text("name"), real.horizon.thermal[index].name);
        assert_eq!(
            node(real, row.code("subsystem")),
            real.horizon.network.thermal_subsystem[index]
        );
        assert_eq!(row.text("status"), status_text(unit.status));
        assert_eq!(row.code("cost_class"), unit.class);
    });
}

#[test]
fn thermal_limits() {
    each_row("thermal_limits", 6426, |real, row| {
        let (index, t) = (unit(real, row), row.t());
        let rating = real.contents.fleet.units[index].months[t];
        row.agrees("max_mw", real.horizon.thermal[index].max_generation.at(t));
        row.agrees("min_mw", real.horizon.thermal[index].min_generation.at(t));
        row.agrees("ip_pct", rating.total_planned_outage());
        row.agrees("fcmax_pct", rating.capacity_factor);
        row.agrees("teif_pct", rating.forced_outage);
    });
}

#[test]
fn thermal_costs() {
    each_row("thermal_cost", 6426, |real, row| {
        let mut units = real.contents.fleet.units.iter();
        let index = units.position(|unit| unit.class == row.code("cost_class")).unwrap();
        row.agrees("cost_per_mwh", real.horizon.thermal[index].cost_1.at(row.t()));
    });
}

#[test]
fn net_load() {
    each_row("net_load", 204, |real, row| {
        let (index, t, horizon) = (node(real, row.code("subsystem")), row.t(), &real.horizon);
        let (node, demand) = (&real.contents.system.nodes[index], horizon.demand[index][t]);
        row.agrees("load_mw", node.load[t]);
        row.agrees("additional_mw", node.additional[t]);
        row.within("non_simulated_mw", node.generation(t), 1.5);
        row.within("net_mw", demand, 1.5);
        if !row.text("net_minus_thermal_min_mw").is_empty() {
            let plants = horizon.thermal.iter().filter(|plant| plant.subsystem == node.name);
            let minimum: f64 = plants.map(|plant| plant.min_generation.at(t)).sum();
            row.within("net_minus_thermal_min_mw", demand - minimum, 1.5);
        }
    });
}

#[test]
fn net_load_by_block() {
    each_row("net_load_blocks", 612, |real, row| {
        let (index, block) = (node(real, row.code("subsystem")), row.code("block") - 1);
        assert_eq!(real.by_block.block_names()[block], row.text("block"));
        row.within("net_mw", real.by_block.block_demand(index, row.t(), block), 1.5);
    });
}

#[test]
fn interchange_limits() {
    each_row("interchange_limits", 612, |real, row| {
        let ends = (node(real, row.code("from")), node(real, row.code("to")));
        let line = real.horizon.network.line_ends.iter().position(|&known| known == ends);
        let line = &real.horizon.lines[line.unwrap()];
        row.within("mw", line.max_flow.at(row.t()), 1.0);
        assert_eq!(line.min_flow.at(row.t()), 0.0);
        // The report's figure is the mean of its limits by block.
        let (t, blocks) = (row.t(), &real.by_block);
        let limit = &blocks.lines.iter().find(|known| known.name == line.name).unwrap().max_flow;
        row.within("mw", (0..3).map(|b| blocks.share(t, b) * limit.in_block(t, b)).sum(), 1.0);
    });
}
