//! Declaring the constants.

/// Makes each constant a function, and lists them in `ALL`.
macro_rules! constants {
    ($($(#[$doc:meta])+ $name:ident = $value:expr;)*) => {
        $(
            $(#[$doc])+
            #[inline(always)]
            pub fn $name() -> f64 {
                #[cfg(feature = "refit")]
                {
                    static VALUE: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
                    *VALUE.get_or_init(|| crate::declare::given(stringify!($name), $value))
                }
                #[cfg(not(feature = "refit"))]
                $value
            }
        )*

        /// Each constant's name and released value.
        pub const ALL: &[(&str, f64)] = &[$((stringify!($name), $value)),*];
    };
}

pub(crate) use constants;

/// The value of `TAILRACE_<NAME>`, if it is set.
#[cfg(feature = "refit")]
pub(crate) fn given(name: &str, released: f64) -> f64 {
    let variable = format!("TAILRACE_{}", name.to_uppercase());
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{variable} is no number"));
    std::env::var(&variable).map_or(released, parse)
}
