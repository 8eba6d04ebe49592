//! Values for a chart. A deck's page has a hundred thousand, so they are short and quick to write.

use serde::{Serialize, Serializer};

/// Six significant digits, `null` for what is not finite, and a single value when all are the same.
/// `expand` in `page.js` undoes the last.
pub(crate) struct Plotted(Vec<f64>);

impl FromIterator<f64> for Plotted {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl From<&Vec<f64>> for Plotted {
    fn from(values: &Vec<f64>) -> Self {
        Self(values.clone())
    }
}

impl Serialize for Plotted {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.split_first() {
            Some((&first, rest)) if rest.iter().all(|&value| value == first) => {
                Rounded(first).serialize(serializer)
            }
            _ => serializer.collect_seq(self.0.iter().copied().map(Rounded)),
        }
    }
}

struct Rounded(f64);

impl Serialize for Rounded {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let size = self.0.abs();
        if size == 0.0 {
            return serializer.serialize_i64(0);
        }
        if !(..1e15).contains(&size) {
            return serializer.serialize_f64(self.0);
        }
        // Whole powers of ten are exact up to 1e22, so the quotient prints short.
        let mut scale = 1.0;
        while size * scale < 1e5 && scale < 1e22 {
            scale *= 10.0;
        }
        let rounded = (self.0 * scale + 0.5f64.copysign(self.0)) as i64 as f64 / scale;
        match rounded as i64 {
            whole if whole as f64 == rounded => serializer.serialize_i64(whole),
            _ => serializer.serialize_f64(rounded),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Plotted;

    #[test]
    fn values_keep_six_digits_and_equal_ones_are_written_once() {
        let text = |values: &[f64]| serde_json::to_string(&Plotted(values.to_vec())).unwrap();
        let values = [-0.0, 1234.5678, -0.012_345_67, 99.999_999, -7_654_321.6, 1e-30, f64::NAN];
        assert_eq!(text(&values), "[0,1234.57,-0.0123457,100,-7654322,0,null]");
        assert_eq!([text(&[2.5; 3]), text(&[f64::INFINITY; 2]), text(&[])], ["2.5", "null", "[]"]);
    }
}
