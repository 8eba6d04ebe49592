//! Between a schedule's months and its load blocks. A schedule without blocks is its own one block.

use crate::Schedule;

/// One series of one row of a schedule.
type Series<Row> = fn(&mut Row) -> &mut Vec<f64>;

/// The tables of a schedule.
pub(crate) mod rows {
    use crate::{
        ConstraintSchedule, HydroSchedule, LineSchedule, Schedule, SubsystemSchedule,
        ThermalSchedule,
    };

    pub type Rows<Row> = fn(&mut Schedule) -> &mut Vec<Row>;

    pub const HYDRO: Rows<HydroSchedule> = |schedule| &mut schedule.hydro;
    pub const THERMAL: Rows<ThermalSchedule> = |schedule| &mut schedule.thermal;
    pub const LINES: Rows<LineSchedule> = |schedule| &mut schedule.lines;
    pub const SUBSYSTEMS: Rows<SubsystemSchedule> = |schedule| &mut schedule.subsystems;
    pub const CONSTRAINTS: Rows<ConstraintSchedule> = |schedule| &mut schedule.constraints;
}

impl Schedule {
    #[inline]
    pub(crate) fn block(&self, index: usize) -> &Self {
        self.blocks.get(index).map_or(self, |block| &block.schedule)
    }

    #[inline]
    pub(crate) fn block_mut(&mut self, index: usize) -> &mut Self {
        if self.blocks.is_empty() { self } else { &mut self.blocks[index].schedule }
    }

    /// Gives every block the month's values of these `series`.
    pub(crate) fn repeat<Row>(&mut self, rows: rows::Rows<Row>, series: &[Series<Row>]) {
        let mut blocks = std::mem::take(&mut self.blocks);
        for block in &mut blocks {
            for (own, month) in rows(&mut block.schedule).iter_mut().zip(rows(self)) {
                series.iter().for_each(|series| series(own).clone_from(series(month)));
            }
        }
        self.blocks = blocks;
    }

    /// Sets these `series` to their means over the blocks, weighted by share.
    pub(crate) fn average<Row>(&mut self, rows: rows::Rows<Row>, series: &[Series<Row>]) {
        let mut blocks = std::mem::take(&mut self.blocks);
        let months = blocks.first().map_or(0, |block| block.share.len());
        let mut covered = vec![0.0; months];
        for block in &mut blocks {
            // A running mean, so that a value that is the same in all blocks stays exact.
            let weight = |(covered, &share): (&mut f64, &f64)| {
                *covered += share;
                if share > 0.0 { share / *covered } else { 0.0 }
            };
            let weights: Vec<f64> = covered.iter_mut().zip(&block.share).map(weight).collect();
            for (own, month) in rows(&mut block.schedule).iter_mut().zip(rows(self)) {
                for series in series {
                    let means = series(month);
                    means.resize(months, 0.0);
                    for ((mean, &value), &weight) in
                        means.iter_mut().zip(&*series(own)).zip(&weights)
                    {
                        *mean =
                            if weight == 1.0 { value } else { *mean + weight * (value - *mean) };
                    }
                }
            }
        }
        self.blocks = blocks;
    }
}
