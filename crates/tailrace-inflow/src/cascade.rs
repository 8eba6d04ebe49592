//! Keeps drawn flows consistent along each river.
//!
//! A plant's increment is its natural inflow less those just above. As the small difference of
//! large drawn numbers it would often be negative, which takes water from a lake.

use crate::Record;
use crate::seasons::Season;

/// How often twins and reaches are settled in turn. Each round only raises flows, by less and less.
const ROUNDS: usize = 4;

pub(crate) struct Cascade {
    /// Each plant that has others just above it, with them; upstream first.
    reaches: Vec<(usize, Vec<usize>)>,
    /// By calendar month and reach: its lowest increment on record, or zero if that is positive.
    floors: [Vec<f64>; 12],
    /// The groups of plants that have the same record.
    twins: Vec<Vec<usize>>,
}

impl Cascade {
    pub fn fit(record: &Record, seasons: &[Vec<Season>; 12]) -> Self {
        let mut reaches = Vec::from_iter((0..record.plants()).map(|plant| (plant, Vec::new())));
        for (plant, below) in record.downstream.iter().enumerate() {
            below.iter().for_each(|&below| reaches[below].1.push(plant));
        }
        reaches.retain(|(_, above)| !above.is_empty());
        let to_sea = |plant| std::iter::successors(Some(plant), |&p| record.downstream[p]).count();
        reaches.sort_by_cached_key(|reach| std::cmp::Reverse(to_sea(reach.0)));

        let floors = std::array::from_fn(|month| {
            let floor = |(plant, above): &(usize, Vec<usize>)| {
                if seasons[month][*plant].is_constant() {
                    return f64::NEG_INFINITY;
                }
                let increments = record.rows_of(month).map(|(_, q)| q[*plant] - total(q, above));
                increments.fold(0.0, f64::min)
            };
            reaches.iter().map(floor).collect()
        });

        let compare = |a: &usize, b: &usize| {
            let mut orders = record.rows.iter().flatten().map(|row| row[*a].total_cmp(&row[*b]));
            orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
        };
        let mut plants = Vec::from_iter(0..record.plants());
        plants.sort_by(compare);
        let groups = plants.chunk_by(|a, b| compare(a, b).is_eq());
        let twins = groups.filter(|group| group.len() > 1).map(<[usize]>::to_vec).collect();
        Self { reaches, floors, twins }
    }

    /// Raises `flows` until no reach loses more than it ever did in `month`, and twins agree.
    pub fn settle(&self, month: usize, flows: &mut [f64]) {
        for _ in 0..ROUNDS {
            for group in &self.twins {
                let highest = group.iter().map(|&plant| flows[plant]).fold(0.0, f64::max);
                group.iter().for_each(|&plant| flows[plant] = highest);
            }
            for ((plant, above), floor) in self.reaches.iter().zip(&self.floors[month]) {
                flows[*plant] = flows[*plant].max(total(flows, above) + floor);
            }
            let agree = |group: &Vec<usize>| group.iter().all(|&p| flows[p] == flows[group[0]]);
            if self.twins.iter().all(agree) {
                return;
            }
        }
    }
}

fn total(flows: &[f64], plants: &[usize]) -> f64 {
    plants.iter().map(|&plant| flows[plant]).sum()
}
