//! Claims on water, in the order in which it should meet them.

/// So many hm³, each of which saves `price`; infinite for a hard limit.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub volume: f64,
    pub price: f64,
}

/// The worth of water, as a falling staircase.
#[derive(Clone, Default)]
pub(super) struct Claims {
    /// The dearest first.
    open: Vec<Claim>,
    /// The penalty of those that have been given up.
    pub lost: f64,
}

impl Claims {
    pub fn add(&mut self, claim: Claim) {
        if claim.volume > 0.0 {
            self.open.insert(self.open.partition_point(|open| open.price >= claim.price), claim);
        }
    }

    /// Adds `others`, at that `share` of their prices.
    pub fn add_share(&mut self, others: &Self, share: f64) {
        if share > 0.0 {
            self.lost += share * others.lost;
            others
                .open
                .iter()
                .for_each(|claim| self.add(Claim { price: share * claim.price, ..*claim }));
        }
    }

    /// A hard limit is missed here only by the schedule's tolerance.
    pub fn lose(&mut self, claim: Claim) {
        if claim.price.is_finite() {
            self.lost += claim.volume * claim.price;
        }
    }

    /// How many claims make up the first `volume`, one being split if need be; and what they lack of it.
    fn first(&mut self, mut volume: f64) -> (usize, f64) {
        for index in 0..self.open.len() {
            let claim = self.open[index];
            if volume <= 0.0 {
                return (index, 0.0);
            }
            if volume < claim.volume {
                self.open[index].volume -= volume;
                self.open.insert(index, Claim { volume, ..claim });
                return (index + 1, 0.0);
            }
            volume -= claim.volume;
        }
        (self.open.len(), volume)
    }

    /// Meets the dearest claims with `volume`. A negative one must itself be met.
    pub fn serve(&mut self, volume: f64) {
        let (count, _) = self.first(volume);
        self.open.drain(..count);
        self.add(Claim { volume: -volume, price: f64::INFINITY });
    }

    /// Gives up all but the dearest `volume`.
    pub fn keep(&mut self, volume: f64) {
        let (count, _) = self.first(volume);
        for claim in self.open.split_off(count) {
            self.lose(claim);
        }
    }

    /// Adds a claim that does not use its water up.
    pub fn raise(&mut self, claim: Claim) {
        let (count, left) = self.first(claim.volume);
        self.open[..count].iter_mut().for_each(|open| open.price += claim.price);
        self.add(Claim { volume: left, ..claim });
    }

    /// The same for several, of finite prices.
    pub fn raise_by(&mut self, others: &Self) {
        self.lost += others.lost;
        let mut volume = 0.0;
        for (index, claim) in others.open.iter().enumerate() {
            volume += claim.volume;
            let price = claim.price - others.open.get(index + 1).map_or(0.0, |next| next.price);
            if price > 0.0 {
                self.raise(Claim { volume, price });
            }
        }
    }

    /// Adds what evaporates from the water kept for these claims. `lakes` are each one's room and the
    /// share of its water that it loses; the dearest claims are kept where it is least.
    pub fn add_losses(&mut self, lakes: impl Iterator<Item = (f64, f64)>) {
        if self.open.is_empty() {
            return;
        }
        let (mut lakes, mut grown) = (Vec::from_iter(lakes), Vec::new());
        lakes.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (room, loss) in lakes {
            let (count, _) = self.first(room);
            let grow = |claim: Claim| Claim {
                volume: claim.volume * (1.0 + loss),
                price: claim.price / (1.0 + loss),
            };
            grown.extend(self.open.drain(..count).map(grow));
        }
        // Those that no lake has room for are left as they are, and so may now be the dearer.
        std::mem::replace(&mut self.open, grown).into_iter().for_each(|claim| self.add(claim));
    }
}
