//! Polynomials and tailrace curves.

/// A quartic, the constant first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Polynomial(pub [f64; 5]);

impl Polynomial {
    pub fn at(&self, x: f64) -> f64 {
        self.0.iter().rev().fold(0.0, |sum, a| sum * x + a)
    }

    /// The mean over `low..=high`, by three-point Gauss quadrature: exact for a quartic, and still
    /// right when the interval has no width.
    pub fn mean(&self, low: f64, high: f64) -> f64 {
        let (middle, reach) = ((low + high) / 2.0, (high - low) / 2.0 * 0.6_f64.sqrt());
        (8.0 * self.at(middle) + 5.0 * (self.at(middle - reach) + self.at(middle + reach))) / 18.0
    }
}

/// The part of a curve from the end of the piece before, or from no flow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub to_flow: f64,
    pub level: Polynomial,
}

/// The tailrace level from the outflow, for one level of the lake below.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub downstream_level: f64,
    pub pieces: Vec<Piece>,
}

impl Curve {
    /// One polynomial for every flow.
    pub fn whole(downstream_level: f64, level: Polynomial) -> Self {
        let to_flow = f64::INFINITY;
        Self { downstream_level, pieces: vec![Piece { to_flow, level }] }
    }

    pub fn flat(downstream_level: f64, level: f64) -> Self {
        Self::whole(downstream_level, Polynomial([level, 0.0, 0.0, 0.0, 0.0]))
    }

    /// The flow at which the last piece ends.
    pub fn end(&self) -> f64 {
        self.pieces.last().map_or(0.0, |piece| piece.to_flow)
    }

    /// The level at `flow`, flat past the end.
    pub fn at(&self, flow: f64) -> f64 {
        let flow = flow.min(self.end());
        let piece = self.pieces.iter().find(|piece| flow <= piece.to_flow);
        piece.map_or(0.0, |piece| piece.level.at(flow))
    }

    /// Holds the curve flat from `flow` on.
    pub fn cut(&mut self, flow: f64) {
        if flow == 0.0 {
            *self = Self::flat(self.downstream_level, self.at(0.0));
        } else if let Some(last) = self.pieces.iter().position(|piece| flow <= piece.to_flow) {
            self.pieces.truncate(last + 1);
            self.pieces[last].to_flow = flow;
        }
    }
}
