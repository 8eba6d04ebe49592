//! The miniature's register and inflows.

use super::Layout;

pub fn hidr(layout: Layout) -> Vec<u8> {
    let mut bytes = vec![0; layout.records * layout.record_size];
    let wide = layout.record_size == 832;
    for (code, volumes, forebay, tailrace, productivity, regulation) in [
        (1, [100.0, 1100.0, 1100.0], [200.0, 0.015625], 100.0, 0.009, b'M'),
        (9, [100.0, 1100.0, 1100.0], [200.0, 0.015625], 100.0, 0.0, b'M'),
        (2, [40.0, 50.0, 64.0], [99.0, 0.015625], 50.0, 0.008, b'D'),
        (3, [52.6, 152.6, 152.6], [50.0, 0.0], 10.0, 0.01, b'M'),
    ] {
        let record = &mut bytes[(code - 1) * layout.record_size..];
        let polynomials = [forebay[0], forebay[1], 0.0, 0.0, 0.0, 5.0, 0.125];
        let coefficient = |value: f64| match wide {
            true => value.to_le_bytes().to_vec(),
            false => (value as f32).to_le_bytes().to_vec(),
        };
        let polynomials = polynomials.map(coefficient).concat();
        record[64..][..polynomials.len()].copy_from_slice(&polynomials);
        let mut put = |offset: usize, field: &[u8]| {
            let offset = offset + if wide && offset >= 104 { 40 } else { 0 };
            record[offset..offset + field.len()].copy_from_slice(field);
        };
        put(0, b"USINA       ");
        put(791, &[regulation]);
        let reals = [
            (40, volumes[0]),
            (44, volumes[1]),
            (787, volumes[2]),
            (176, 50.0),
            (180, 20.0),
            (496, 100.0),
            (500, 100.0),
            (536, productivity),
            (540, 2.0),
            (548, tailrace),
            (552, 0.001),
            (568, tailrace + 1.0),
            (572, 0.001),
            (668, 48.0),
            (672, 51.0),
            (692, tailrace),
            (724, 10.0),
            (728, 20.0),
        ];
        for (offset, value) in reals {
            put(offset, &f32::to_le_bytes(value));
        }
        let middle = i32::from(code == 2);
        let integers = [
            (12, 300),
            (32, 77),
            (152, 1),
            (156, 2),
            (160, 3),
            (516, 60),
            (520, 20),
            (544, 1 + middle),
            (696, 1 - middle),
            (708, 7),
            (716, 1 + middle),
            (732, 2 - middle),
        ];
        let evaporation = (0..12).map(|month| (104 + 4 * month, 10 * month as i32 - 10));
        for (offset, value) in integers.into_iter().chain(evaporation) {
            put(offset, &value.to_le_bytes());
        }
    }
    bytes
}

/// Ten years from 2001, then one of zeros. ALTO has 50 m³/s plus the number of the row.
pub fn vazoes(layout: Layout) -> Vec<u8> {
    let mut bytes = vec![0; 4 * layout.gauges * 132];
    for row in 0..120 {
        for (gauge, flow) in [(1, 50), (2, 45), (layout.gauges, 90)] {
            let at = 4 * (layout.gauges * row + gauge - 1);
            bytes[at..at + 4].copy_from_slice(&(flow + row as i32).to_le_bytes());
        }
    }
    bytes
}
