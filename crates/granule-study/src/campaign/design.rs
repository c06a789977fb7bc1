//! The values that each variation gives to the scene.

use granule_format::{Place, SceneError, Setting, key_path, shorten};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Stage;
use super::format::{Variations, Vary};

/// The most runs in a campaign. Each is checked and given a folder, so a mistyped count must not ask for billions.
pub(super) const MOST_RUNS: usize = 100_000;

/// The variations of one stage: every combination of one level from each factor, the last changing fastest.
#[derive(Debug)]
pub(super) struct Design {
    pub fixed: Vec<Setting>,
    factors: Vec<Factor>,
}

/// Keys that vary together. Each inner list has one key's setting at every level, and neither list is empty.
type Factor = Vec<Vec<Setting>>;

impl Design {
    pub fn new(
        given: &Variations,
        campaign: Place<'_>,
        stage: Stage,
        seed: u64,
    ) -> Result<Self, SceneError> {
        let at = campaign.key(stage.name());
        let set = at.key("set");
        let fixed = (0..set.count()).filter_map(|index| Setting::new(set, index, set.item(index)));
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(stage as u64);
        let (mut factors, mut total, mut varied) = (Vec::new(), 1_usize, Vec::new());
        for (index, vary) in given.vary.iter().enumerate() {
            let at = at.key("vary").item(index);
            let added = match vary {
                Vary::List(lists) => vec![equal_columns(at.item(0), lists.len())?],
                Vary::Grid(lists) => (columns(at.item(0), lists.len())?.into_iter())
                    .map(|column| vec![column])
                    .collect(),
                Vary::LatinHypercube { count, ranges } => {
                    vec![hypercube(*count as usize, ranges.len(), at, &mut random)?]
                }
            };
            for factor in &added {
                total = total.saturating_mul(factor[0].len());
                for key in factor.iter().map(|column| column[0].key()) {
                    let cause = format!("`{}` is varied twice", shorten(key));
                    let fix = "give all of its values in one place";
                    at.require(!varied.contains(&key_path(key)), &cause, fix)?;
                    varied.push(key_path(key));
                }
            }
            require_few(total, at)?;
            factors.extend(added);
        }
        let fixed = fixed.collect();
        Ok(Self { fixed, factors })
    }

    pub fn len(&self) -> usize {
        self.factors.iter().map(|factor| factor[0].len()).product()
    }

    /// The varied settings of one variation, in the order of the text.
    pub fn varied(&self, variation: usize) -> impl Iterator<Item = &Setting> {
        let mut stride = self.len();
        self.factors.iter().flat_map(move |factor| {
            stride /= factor[0].len();
            let level = variation / stride % factor[0].len();
            factor.iter().map(move |column| &column[level])
        })
    }
}

pub(super) fn require_few(count: usize, at: Place<'_>) -> Result<(), SceneError> {
    let cause = format!("this makes {count} runs, and the limit is {MOST_RUNS}");
    let fix = "use fewer values, or one `LatinHypercube` in place of a `Grid`";
    at.require(count <= MOST_RUNS, &cause, fix)
}

fn require_keys(count: usize, map: Place<'_>) -> Result<(), SceneError> {
    let fix = "name a key of the scene, such as \"materials.ore.friction\", or remove this entry";
    map.require(count > 0, "nothing is varied here", fix)
}

/// For each key of a `map` of lists, a setting for each value in its list.
fn columns(map: Place<'_>, keys: usize) -> Result<Factor, SceneError> {
    require_keys(keys, map)?;
    let columns = (0..keys).map(|key| {
        let (list, fix) = (map.item(key), "give at least one, or remove the key");
        list.require(list.count() > 0, "this list has no values", fix)?;
        let values = (0..list.count()).filter_map(|item| Setting::new(map, key, list.item(item)));
        Ok(values.collect())
    });
    columns.collect()
}

/// The [`columns`] of a `List`, whose values are taken together, so that its lists must be equally long.
fn equal_columns(map: Place<'_>, keys: usize) -> Result<Factor, SceneError> {
    let columns = columns(map, keys)?;
    let (first, length) = (shorten(columns[0][0].key()), columns[0].len());
    for (key, own) in columns.iter().map(Vec::len).enumerate() {
        let cause = format!("this list's length is {own}, and that of `{first}` is {length}");
        let fix = "make them equally long, or use `Grid` for every combination";
        map.item(key).require(own == length, &cause, fix)?;
    }
    Ok(columns)
}

/// A Latin hypercube: cuts each range into `count` equal parts, and draws one value from each part, in a random order.
fn hypercube(
    count: usize,
    keys: usize,
    at: Place<'_>,
    random: &mut ChaCha8Rng,
) -> Result<Factor, SceneError> {
    let (map, size) = (at.key("ranges"), at.key("count"));
    size.require(count > 0, "`count` is 0", "ask for at least one run")?;
    require_few(count, size)?;
    require_keys(keys, map)?;
    let columns = (0..keys).map(|key| {
        let range = map.item(key);
        let (low, high): (f64, f64) = range.decode()?;
        let fix = "write `(least, greatest)`, and put a value that does not vary in `set`";
        range.require(low < high, "this range does not ascend", fix)?;
        let mut parts: Vec<_> = (0..count).collect();
        for last in (1..count).rev() {
            parts.swap(last, (random.next_u64() % (last as u64 + 1)) as usize);
        }
        let setting = Setting::new(map, key, range);
        let values = parts.into_iter().filter_map(|part| {
            let within = (random.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
            let value = low + (high - low) * (part as f64 + within) / count as f64;
            Some(setting.as_ref()?.with_number(value.min(high)))
        });
        Ok(values.collect())
    });
    columns.collect()
}
