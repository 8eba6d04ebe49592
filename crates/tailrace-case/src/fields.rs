//! Numeric fields by column name, so that reading, writing and dated changes are written once.

/// A numeric column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field {
    /// Its header.
    pub name: &'static str,
    /// What an empty cell means; infinite for "none".
    pub default: f64,
}

/// A row whose numeric fields can be reached by their position in [`Fields::FIELDS`].
pub trait Fields {
    /// `f64` as written in a case, [`Monthly`](crate::Monthly) once dated changes are applied.
    type Value;
    /// The numeric columns, in file order.
    const FIELDS: &'static [Field];
    /// The values, in the order of `FIELDS`.
    fn values(&self) -> impl Iterator<Item = &Self::Value>;
    /// The values, in the order of `FIELDS`.
    fn values_mut(&mut self) -> impl Iterator<Item = &mut Self::Value>;
}

/// Declares a table's row: its text fields, its numbers with their defaults, and its arrays of
/// numbers (default 0) with a header for each element. Numbers that a later release added come last.
macro_rules! row {
    (
        $(#[$doc:meta])* $row:ident {
            text { $($(#[$text_doc:meta])* $text:ident: $kind:ty = $initial:expr,)* }
            numbers { $($(#[$number_doc:meta])* $number:ident = $default:expr,)* }
            arrays { $($(#[$array_doc:meta])* $array:ident = [$($header:literal),*],)* }
            $(later { $($(#[$later_doc:meta])* $later:ident = $later_default:expr,)* })?
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $row<V = f64> {
            $($(#[$text_doc])* pub $text: $kind,)*
            $($(#[$number_doc])* pub $number: V,)*
            $($(#[$array_doc])* pub $array: [V; [$($header),*].len()],)*
            $($($(#[$later_doc])* pub $later: V,)*)?
        }

        impl Default for $row {
            fn default() -> Self {
                Self {
                    $($text: $initial,)*
                    $($number: $default,)*
                    $($array: Default::default(),)*
                    $($($later: $later_default,)*)?
                }
            }
        }

        impl<V> $row<V> {
            pub(crate) fn map<W>(&self, convert: impl Fn(&V) -> W) -> $row<W> {
                $row {
                    $($text: self.$text.clone(),)*
                    $($number: convert(&self.$number),)*
                    $($array: self.$array.each_ref().map(&convert),)*
                    $($($later: convert(&self.$later),)*)?
                }
            }
        }

        impl<V> $crate::Fields for $row<V> {
            type Value = V;
            const FIELDS: &'static [$crate::Field] = &[
                $($crate::Field { name: stringify!($number), default: $default },)*
                $($($crate::Field { name: $header, default: 0.0 },)*)*
                $($($crate::Field { name: stringify!($later), default: $later_default },)*)?
            ];

            fn values(&self) -> impl Iterator<Item = &V> {
                [$(&self.$number),*].into_iter()$(.chain(&self.$array))*$(.chain([$(&self.$later),*]))?
            }

            fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
                [$(&mut self.$number),*].into_iter()$(.chain(&mut self.$array))*
                    $(.chain([$(&mut self.$later),*]))?
            }
        }
    };
}
pub(crate) use row;
