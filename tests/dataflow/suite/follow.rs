//! Holds a live handle to a fresh `run()` after each of a random sequence of commits.

use std::collections::BTreeSet;
use std::fmt::Debug;

use fastrand::Rng;
use herbrand::{Changes, Input, LiveInput};

pub const COMMITS: u32 = 16;

/// Makes the same random changes to both inputs. Every fourth commit is a large one.
pub fn shake<Row: Clone + PartialEq>(
    rng: &mut Rng,
    commit: u32,
    pool: &Input<Row>,
    (plain, live): (&mut Input<Row>, &mut LiveInput<Row>),
) {
    let pool = pool.iter().as_slice();
    let most = if commit.is_multiple_of(4) { 2 * pool.len() } else { pool.len().min(2) };
    for _ in 0..rng.usize(0..=most) {
        let row = &pool[rng.usize(0..pool.len())];
        if rng.bool() {
            assert_eq!(live.insert(row.clone()), plain.iter().all(|other| other != row));
            plain.insert(row.clone());
        } else {
            assert_eq!(live.remove(row), plain.remove(row));
        }
    }
}

/// One output, as the changes so far have made it. Rows are kept as text, so floats can be too.
#[derive(Default)]
pub struct Mirror(BTreeSet<String>);

impl Mirror {
    pub fn check<Row: Debug>(&mut self, changes: &Changes<Row>, expected: &[Row], place: &str) {
        let texts = |rows: &[Row]| rows.iter().map(|row| format!("{row:?}")).collect::<Vec<_>>();
        for row in texts(&changes.added) {
            assert!(self.0.insert(row.clone()), "{place}: {row} is added again");
        }
        for row in texts(&changes.removed) {
            assert!(self.0.remove(&row), "{place}: {row} is removed, but was not there");
        }
        assert_eq!(self.0, texts(expected).into_iter().collect(), "{place}");
    }
}

/// Draws the inputs from the facts in `$pool`, and gives the number of commits that succeeded.
macro_rules! follow {
    ($seed:expr, $program:ty, $pool:expr; $($input:ident)*; $($output:ident)*) => {{
        use $crate::follow::{COMMITS, Mirror, shake};

        let seed: u64 = $seed;
        let (mut pool, mut plain) = (<$program>::new(), <$program>::new());
        pool.load_facts($pool).unwrap();
        let options = herbrand::Options::new().threads(1 + seed as usize % 3);
        let (mut live, mut rng) = (plain.dataflow_with(options).unwrap(), fastrand::Rng::with_seed(seed));
        $(let mut $output = Mirror::default();)*
        let mut successes = 0;
        for commit in 0..COMMITS {
            $(shake(&mut rng, commit, &pool.$input, (&mut plain.$input, &mut live.$input));)*
            match (live.commit(), plain.run()) {
                (Ok(changes), Ok(model)) => {
                    successes += 1;
                    $(
                        let place = format!("seed {seed}, commit {commit}, {}", stringify!($output));
                        $output.check(&changes.$output, &model.$output.to_vec(), &place);
                    )*
                }
                (Err(found), Err(expected)) => assert_eq!(
                    std::mem::discriminant(&found),
                    std::mem::discriminant(&expected),
                    "seed {seed}, commit {commit}: {found}, and not {expected}"
                ),
                (found, expected) => {
                    panic!("seed {seed}, commit {commit}: {:?}, and not {expected:?}", found.err())
                }
            }
        }
        successes
    }};
}
