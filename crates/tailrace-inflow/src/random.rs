//! Random numbers that are a function of a key, so that any scenario can be drawn alone.

const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;
/// Rounds of the Feistel network. Its halves have few bits, which takes more than the usual four.
const ROUNDS: u64 = 8;

/// The output function of SplitMix64.
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// The seed of stream number `stream`, independent of the other streams of `seed`.
pub fn derive_seed(seed: u64, stream: u64) -> u64 {
    mix(mix(seed).wrapping_add(GOLDEN_GAMMA.wrapping_mul(stream.wrapping_add(1))))
}

/// In [0, 1).
fn unit(bits: u64) -> f64 {
    (bits >> 11) as f64 / (1_u64 << 53) as f64
}

/// A sequence of numbers from a seed.
pub(crate) struct Stream(pub u64);

impl Stream {
    /// In [0, 1).
    pub fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(GOLDEN_GAMMA);
        unit(mix(self.0))
    }

    /// Uniform, with mean 0 and variance 1.
    pub fn centred(&mut self) -> f64 {
        12.0_f64.sqrt() * (self.uniform() - 0.5)
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }
}

/// Where a random permutation of `0..count` sends `index`: a Feistel network on the next power of
/// four, applied until it lands in range.
fn shuffled(seed: u64, index: u64, count: u64) -> u64 {
    let half = count.next_power_of_two().ilog2().div_ceil(2).max(2);
    let mask = (1 << half) - 1;
    let mut place = index;
    loop {
        let (mut left, mut right) = (place >> half, place & mask);
        for round in 0..ROUNDS {
            (left, right) = (right, left ^ (derive_seed(seed, right * ROUNDS + round) & mask));
        }
        place = left << half | right;
        if place < count {
            return place;
        }
    }
}

/// Uniform in [0, 1), and such that the `count` indices fall one in each of `count` equal strata.
pub(crate) fn stratified(seed: u64, index: usize, count: usize) -> f64 {
    let stratum = shuffled(derive_seed(seed, 0), index as u64, count as u64);
    (stratum as f64 + unit(derive_seed(seed, 1 + stratum))) / count as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_stratum_is_taken_once() {
        for count in [1, 2, 5, 32, 128, 1000] {
            let stratum = |index| (stratified(7, index, count) * count as f64) as usize;
            let mut strata: Vec<usize> = (0..count).map(stratum).collect();
            strata.sort_unstable();
            assert_eq!(strata, Vec::from_iter(0..count));
        }
    }

    #[test]
    fn a_scenario_has_no_favourite_stratum() {
        let mut counts = [0; 6];
        for seed in 0..12_000 {
            counts[(6.0 * stratified(derive_seed(0, seed), 0, 6)) as usize] += 1;
        }
        assert!(counts.iter().all(|count| (1850..2150).contains(count)), "{counts:?}");
    }
}
