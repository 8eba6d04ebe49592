//! Routing one month's water down the rivers: each lake keeps all that it need not release.

use super::site::{ANY, Reservoir, Site, TURBINED, mean};

pub(super) struct River {
    /// By plant.
    pub lakes: Vec<Reservoir>,
    /// For each plant in turn, one for each load block.
    sites: Vec<Site>,
    blocks: usize,
    /// The plants just above each.
    upstream: Vec<Vec<usize>>,
}

impl River {
    pub fn new(downstream: &[Option<usize>], blocks: usize) -> Self {
        let mut upstream = vec![Vec::new(); downstream.len()];
        for (plant, below) in downstream.iter().enumerate() {
            below.iter().for_each(|&below| upstream[below].push(plant));
        }
        let lakes = vec![Reservoir::default(); downstream.len()];
        Self { lakes, sites: vec![Site::default(); blocks * downstream.len()], blocks, upstream }
    }

    #[inline]
    pub fn site(&self, plant: usize, block: usize) -> &Site {
        &self.sites[plant * self.blocks + block]
    }

    #[inline]
    pub fn site_mut(&mut self, plant: usize, block: usize) -> (&Reservoir, &mut Site) {
        (&self.lakes[plant], &mut self.sites[plant * self.blocks + block])
    }

    #[inline]
    pub fn plant_mut(&mut self, plant: usize) -> (&mut Reservoir, &mut [Site]) {
        (&mut self.lakes[plant], &mut self.sites[plant * self.blocks..][..self.blocks])
    }

    /// Sets the release and volume of `plant`, after those above it; if it is short, it draws on them.
    pub fn route(&mut self, plant: usize) {
        let received: f64 = self.upstream[plant].iter().map(|&up| self.lakes[up].release).sum();
        let (lake, sites) = self.plant_mut(plant);
        let mut water = lake.own_water - lake.evaporation + received;
        let (wanted, needed) = (mean(sites, Site::wanted), mean(sites, Site::needed));
        for (kind, release) in [(TURBINED, wanted), (ANY, needed)] {
            if water < release {
                water += self.draw_above(plant, release - water, kind);
            }
        }
        let (lake, sites) = self.plant_mut(plant);
        lake.stored = (water - wanted).max(0.0).min(lake.room);
        lake.release = water - lake.stored;
        for site in sites {
            site.release = match lake.release {
                release if site.share == 1.0 => release,
                release if release >= wanted => site.wanted() + site.overflow * (release - wanted),
                release if release > needed => {
                    let met = (release - needed) / (wanted - needed);
                    site.needed() + met * (site.wanted() - site.needed())
                }
                release => site.needed() + release - needed,
            };
        }
        self.update_spare(plant);
    }

    /// What the lakes just above `plant` could still release, by kind of spare water.
    fn spare_above(&self, plant: usize) -> [f64; 2] {
        let spare = self.upstream[plant].iter().map(|&above| self.lakes[above].spare);
        spare.fold([0.0; 2], |sum, spare| [sum[0] + spare[0], sum[1] + spare[1]])
    }

    fn update_spare(&mut self, plant: usize) {
        let above = self.spare_above(plant);
        let (lake, sites) = self.plant_mut(plant);
        let idle = if lake.room > 0.0 { mean(sites, Site::idle) } else { f64::INFINITY };
        lake.spare = [idle.min(lake.stored + above[TURBINED]), lake.stored + above[ANY]];
    }

    /// Releases up to `amount` from the lakes above `plant`, in proportion to their spare water of
    /// that `kind`. Returns how much.
    fn draw_above(&mut self, plant: usize, amount: f64, kind: usize) -> f64 {
        let available = self.spare_above(plant)[kind];
        let amount = amount.min(available);
        for index in 0..self.upstream[plant].len() {
            let above = self.upstream[plant][index];
            let Reservoir { spare, stored, .. } = self.lakes[above];
            if amount > 0.0 && spare[kind] > 0.0 {
                let (more, further) =
                    (amount * spare[kind] / available, self.spare_above(above)[kind]);
                let passed = self.draw_above(above, more * further / (stored + further), kind);
                let (lake, sites) = self.plant_mut(above);
                (lake.release, lake.stored) =
                    (lake.release + more, (stored - (more - passed)).max(0.0));
                // It goes first to the blocks whose turbines could take it.
                let idle = mean(sites, Site::idle);
                for site in sites {
                    site.release += match more < idle {
                        _ if site.share == 1.0 => more,
                        true => site.idle() * more / idle,
                        false => site.idle() + more - idle,
                    };
                    site.drawn = site.release;
                }
                self.update_spare(above);
            }
        }
        amount
    }
}
