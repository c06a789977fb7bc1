//! How numbers, vectors, lists and options are stored.

use glam::{DMat3, DQuat, DVec3, Vec3};

use crate::{State, StateError, Stored, stored};

macro_rules! numbers {
    ($($type:ty),+) => {$(
        impl<Via> Stored<Via> for $type {
            fn save(items: &[&Self], name: &str, state: &mut State) {
                let bytes = Vec::from_iter(items.iter().map(|item| item.to_le_bytes()));
                state.0.insert(name.to_owned(), bytes.into_flattened());
            }

            fn load(count: usize, name: &str, state: &State) -> Result<Vec<Self>, StateError> {
                let (numbers, rest) = state.0.get(name).ok_or_else(|| StateError::of(name))?.as_chunks();
                StateError::unless(numbers.len() == count && rest.is_empty(), name)?;
                Ok(numbers.iter().map(|&bytes| Self::from_le_bytes(bytes)).collect())
            }
        }
    )+};
}

numbers!(u8, u32, u64, u128, f32, f64);
stored!(bool as u8: |&flag| flag.into(), |byte| byte.try_into().ok());
stored!(usize as u64: |&size| size as u64, |size| size.try_into().ok());
stored!(String as Vec<u8>: |text| text.clone().into(), |bytes| bytes.try_into().ok());
stored!(Vec3 as [f32; 3]: Vec3::to_array, |parts| Some(parts.into()));
stored!(DVec3 as [f64; 3]: DVec3::to_array, |parts| Some(parts.into()));
stored!(DQuat as [f64; 4]: |turn| (*turn).into(), |parts| Some(DQuat::from_array(parts)));
stored!(DMat3 as [f64; 9]: DMat3::to_cols_array, |parts| Some(DMat3::from_cols_array(&parts)));

impl<Via, T: Stored<Via>, const N: usize> Stored<Via> for [T; N] {
    fn save(items: &[&Self], name: &str, state: &mut State) {
        T::save(
            &Vec::from_iter(items.iter().copied().flatten()),
            name,
            state,
        );
    }

    fn load(count: usize, name: &str, state: &State) -> Result<Vec<Self>, StateError> {
        let mut parts = T::load(count.saturating_mul(N), name, state)?.into_iter();
        let mut next = || {
            parts
                .next()
                .expect("`load` gives as many as it is asked for")
        };
        Ok((0..count)
            .map(|_| std::array::from_fn(|_| next()))
            .collect())
    }
}

impl<Via, T: Stored<Via>> Stored<Via> for Vec<T> {
    fn save(items: &[&Self], name: &str, state: &mut State) {
        let lengths = Vec::from_iter(items.iter().map(|item| item.len()));
        <usize as Stored>::save(&Vec::from_iter(&lengths), &format!("{name}#"), state);
        let parts = Vec::from_iter(items.iter().copied().flatten());
        T::save(&parts, &format!("{name}[]"), state);
    }

    fn load(count: usize, name: &str, state: &State) -> Result<Vec<Self>, StateError> {
        let lengths = <usize as Stored>::load(count, &format!("{name}#"), state)?;
        let total = lengths.iter().copied().fold(0, usize::saturating_add);
        let mut parts = T::load(total, &format!("{name}[]"), state)?.into_iter();
        let list = |length| parts.by_ref().take(length).collect();
        Ok(lengths.into_iter().map(list).collect())
    }
}

impl<Via, T: Stored<Via>> Stored<Via> for Option<T> {
    fn save(items: &[&Self], name: &str, state: &mut State) {
        let present = Vec::from_iter(items.iter().map(|item| item.is_some()));
        <bool as Stored>::save(&Vec::from_iter(&present), &format!("{name}?"), state);
        let values = Vec::from_iter(items.iter().copied().flatten());
        T::save(&values, &format!("{name}!"), state);
    }

    fn load(count: usize, name: &str, state: &State) -> Result<Vec<Self>, StateError> {
        let present = <bool as Stored>::load(count, &format!("{name}?"), state)?;
        let total = present.iter().filter(|&&is_some| is_some).count();
        let mut values = T::load(total, &format!("{name}!"), state)?.into_iter();
        let value = |is_some: bool| is_some.then(|| values.next())?;
        Ok(present.into_iter().map(value).collect())
    }
}

impl<Via, A: Stored<Via>, B: Stored<Via>> Stored<Via> for (A, B) {
    fn save(items: &[&Self], name: &str, state: &mut State) {
        let (first, second): (Vec<_>, Vec<_>) = items.iter().map(|(a, b)| (a, b)).unzip();
        A::save(&first, &format!("{name}.0"), state);
        B::save(&second, &format!("{name}.1"), state);
    }

    fn load(count: usize, name: &str, state: &State) -> Result<Vec<Self>, StateError> {
        let first = A::load(count, &format!("{name}.0"), state)?;
        let second = B::load(count, &format!("{name}.1"), state)?;
        Ok(first.into_iter().zip(second).collect())
    }
}
