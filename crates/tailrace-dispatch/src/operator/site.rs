//! One plant's state while a month is replayed.

/// The kinds of [`Reservoir::spare`].
pub(super) const TURBINED: usize = 0;
pub(super) const ANY: usize = 1;

/// A plant's water in the month. Volumes are counted as flows, above the solver's end volume.
#[derive(Clone, Copy, Default)]
pub(super) struct Reservoir {
    /// hm³.
    pub before: f64,
    /// The highest that it may end, hm³.
    pub ceiling: f64,
    /// Water from its own lake and basin and through channels, before evaporation.
    pub own_water: f64,
    pub evaporation: f64,
    pub room: f64,
    pub stored: f64,
    /// What it and the lakes above it could still release: through their turbines, and in any way.
    pub spare: [f64; 2],
    /// The mean of its blocks' releases.
    pub release: f64,
}

impl Reservoir {
    pub fn full(&self) -> bool {
        self.stored >= self.room
    }
}

/// A plant in one load block of the month.
#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    /// The block's share of the month.
    pub share: f64,
    /// Its part of what the lake cannot hold; the mean over the blocks is one.
    pub overflow: f64,
    pub release: f64,
    /// The least that it must release, whatever it turbines.
    pub least_release: f64,
    /// Its release when the plants below last drew on it.
    pub drawn: f64,
    /// Whether its generation may differ from the solver's.
    pub flexible: bool,
    /// Whether its head is the same however the release is split.
    pub head_follows_release: bool,
    /// Whether lakes above must spill, if need be, to feed its turbines.
    pub insists: bool,
    pub turbined: f64,
    /// Limits on the turbined flow and on generation, widened to what the solver chose.
    pub flow_range: (f64, f64),
    pub power_range: (f64, f64),
    /// The turbined flows that both allow at the present head.
    pub range: (f64, f64),
    /// MW per m³/s.
    pub rate: f64,
}

/// The mean of `value` over one plant's `sites`.
#[inline]
pub(super) fn mean(sites: &[Site], value: impl Fn(&Site) -> f64) -> f64 {
    sites.iter().map(|site| site.share * value(site)).sum()
}

impl Site {
    /// The release that it would choose.
    pub fn wanted(&self) -> f64 {
        self.turbined.max(self.least_release)
    }

    /// The release for which lakes above must spill.
    pub fn needed(&self) -> f64 {
        if self.insists { self.wanted() } else { self.least_release.max(self.flow_range.0) }
    }

    /// What more its turbines could take.
    pub fn idle(&self) -> f64 {
        (self.range.1 - self.release).max(0.0)
    }

    /// Sets the turbined flow. Returns how far it moved, or zero if the routing and the head stand.
    pub fn turbine(&mut self, lake: &Reservoir, flow: f64) -> f64 {
        let before = std::mem::replace(&mut self.turbined, flow);
        let fits = flow == self.release || (flow < self.release && lake.full());
        // A plant that turbined more than it released had its head worked out at that larger flow.
        let same_head = self.head_follows_release && before <= self.release;
        // With other blocks, a new flow changes how the month's release is shared among them.
        if fits && same_head && self.share == 1.0 { 0.0 } else { (flow - before).abs() }
    }

    /// How far the turbined flow may move to `raise` or lower generation. The first stage changes no
    /// release, the second makes no lake with room spill, the third is all that is allowed.
    pub fn leeway(&self, lake: &Reservoir, raise: bool, stage: usize) -> f64 {
        let (low, high) = self.range;
        let obliged = self.drawn.max(self.least_release);
        let end = match (raise, stage) {
            (true, 0) => high.min(self.release),
            (true, 1) => high.min(self.release + lake.spare[TURBINED]),
            (true, _) => high.min(self.release + lake.spare[ANY]),
            (false, 0) if !lake.full() => self.turbined,
            (false, 1) if !lake.full() => low.max(obliged),
            (false, _) => low,
        };
        let leeway = if raise { end - self.turbined } else { self.turbined - end };
        if self.flexible && self.rate > 0.0 { leeway.max(0.0) } else { 0.0 }
    }
}
