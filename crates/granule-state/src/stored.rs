//! Taking values apart into arrays, and putting them together again.

use crate::{State, StateError};

/// A type that a [`State`] can hold. [`stored!`](crate::stored!) implements it.
///
/// Rust does not let a crate implement this trait for another crate's types, unless the implementation names a type of
/// its own. `Via` is that marker type. Most code leaves it out.
pub trait Stored<Via = ()>: Sized {
    /// Adds arrays that hold all the items, under names that begin with `name`.
    fn save(items: &[&Self], name: &str, state: &mut State);

    /// Reads exactly `count` items. As a damaged file may give any count, it reserves no memory before it has found
    /// their bytes.
    fn load(count: usize, name: &str, state: &State) -> Result<Vec<Self>, StateError>;
}

/// Implements [`Stored`] for a type.
///
/// | Form | Stores |
/// |---|---|
/// | `stored!(Type { "key" => field, ... })` | Each field under its key. Files hold the keys, so a field may be renamed and a key may not |
/// | `stored!(Type { ...; "key" => field })` | Likewise. Fields after the semicolon take their defaults where an older file lacks them |
/// | `stored!(Type { ... } or base)` | Likewise. Fields that are not listed are not stored, and are loaded as those of `base` |
/// | `stored!(Type as Plain: to, from)` | The `Plain` value that `to` makes of a `&Type`. `from` turns it back, or gives `None` if it is invalid |
///
/// Begin with `via Marker:` if the fields have types that are stored by way of a marker. Begin with `foreign Marker:` to
/// store another crate's struct by way of your own.
#[macro_export]
macro_rules! stored {
    (via $via:ty: $($rest:tt)+) => { $crate::stored!(@impl [Via] [Via] [$via] $($rest)+); };
    (foreign $via:ty: $($rest:tt)+) => { $crate::stored!(@impl [] [$via] [$via] $($rest)+); };
    (@impl [$($generic:ident)?] [$own:ty] [$via:ty] $type:ty {
        $($key:literal => $field:ident),+ $(,)? $(; $($added_key:literal => $added:ident),+ $(,)?)?
    } $(or $base:expr)?) => {
        impl<$($generic)?> $crate::Stored<$own> for $type {
            fn save(items: &[&Self], name: &str, state: &mut $crate::State) {
                $(
                    let column = Vec::from_iter(items.iter().map(|item| &item.$field));
                    $crate::Stored::<$via>::save(&column, &[name, $key].join("."), state);
                )+
                $($(
                    let column = Vec::from_iter(items.iter().map(|item| &item.$added));
                    $crate::Stored::<$via>::save(&column, &[name, $added_key].join("."), state);
                )+)?
            }

            fn load(count: usize, name: &str, state: &$crate::State) -> Result<Vec<Self>, $crate::StateError> {
                $(
                    let column = [name, $key].join(".");
                    let mut $field = $crate::Stored::<$via>::load(count, &column, state)?.into_iter();
                )+
                $($(
                    let column = [name, $added_key].join(".");
                    let mut $added = match state.has(&column) {
                        true => $crate::Stored::<$via>::load(count, &column, state)?.into_iter(),
                        false => Vec::new().into_iter(),
                    };
                )+)?
                let next = || Some(Self {
                    $($field: $field.next()?,)+
                    $($($added: $added.next().unwrap_or_default(),)+)?
                    $(..$base)?
                });
                Ok(std::iter::from_fn(next).collect())
            }
        }
    };
    (@impl [$($generic:ident)?] [$own:ty] [$via:ty] $type:ty as $plain:ty: $to:expr, $from:expr $(,)?) => {
        impl<$($generic)?> $crate::Stored<$own> for $type {
            fn save(items: &[&Self], name: &str, state: &mut $crate::State) {
                let to: fn(&Self) -> $plain = $to;
                let plain = Vec::from_iter(items.iter().map(|item| to(item)));
                $crate::Stored::<$via>::save(&Vec::from_iter(&plain), name, state);
            }

            fn load(count: usize, name: &str, state: &$crate::State) -> Result<Vec<Self>, $crate::StateError> {
                let from: fn($plain) -> Option<Self> = $from;
                let plain = $crate::Stored::<$via>::load(count, name, state)?;
                let items = Vec::from_iter(plain.into_iter().filter_map(from));
                $crate::StateError::unless(items.len() == count, name).map(|()| items)
            }
        }
    };
    ($type:ty { $($fields:tt)+ } $($rest:tt)*) => { $crate::stored!(via (): $type { $($fields)+ } $($rest)*); };
    ($type:ty as $($rest:tt)+) => { $crate::stored!(via (): $type as $($rest)+); };
}
