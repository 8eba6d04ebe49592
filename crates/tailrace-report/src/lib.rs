//! A Tailrace solution or study in, one HTML page out.
