//! Monthly hydrothermal dispatch with the exact production function.
