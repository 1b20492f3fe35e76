//! Which programs run on which data, and who runs them.

use crate::engines::{ascent, crepe, datafrog, embedded, herbrand, parallel, search};
use crate::{Data, Source, Trial, generate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Herbrand,
    /// Herbrand on another way of writing the program, which should make little difference.
    Variant,
    Ascent,
    Crepe,
    Datafrog,
    /// Plain Rust.
    Search,
}

impl Engine {
    pub const ALL: [Self; 6] =
        [Self::Herbrand, Self::Variant, Self::Ascent, Self::Crepe, Self::Datafrog, Self::Search];
    pub const PEERS: [Self; 3] = [Self::Ascent, Self::Crepe, Self::Datafrog];

    pub fn name(self) -> &'static str {
        match self {
            Self::Herbrand => "herbrand",
            Self::Variant => "variant",
            Self::Ascent => "ascent",
            Self::Crepe => "crepe",
            Self::Datafrog => "datafrog",
            Self::Search => "search",
        }
    }
}

/// One engine's way of writing a program.
#[derive(Clone, Copy)]
pub struct Entrant {
    pub engine: Engine,
    pub form: &'static str,
    pub run: fn(&Data, &mut Trial),
}

impl Entrant {
    pub fn name(&self) -> String {
        format!("{} ({})", self.engine.name(), self.form)
    }
}

/// Workloads that share a geometric mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Main,
    Sparse,
    Strings,
    Skewed,
    Tiny,
    Query,
    Embedded,
    Parallel,
}

impl Group {
    pub fn name(self) -> &'static str {
        match self {
            Self::Main => "main",
            Self::Sparse => "sparse",
            Self::Strings => "strings",
            Self::Skewed => "skewed",
            Self::Tiny => "tiny",
            Self::Query => "query",
            Self::Embedded => "embedded",
            Self::Parallel => "parallel",
        }
    }
}

#[derive(Clone, Copy)]
struct Program {
    name: &'static str,
    entrants: &'static [Entrant],
}

macro_rules! programs {
    ($($constant:ident $name:literal { $($engine:ident $form:literal $run:path,)* })*) => {$(
        const $constant: Program = Program {
            name: $name,
            entrants: &[$(Entrant { engine: Engine::$engine, form: $form, run: $run }),*],
        };
    )*};
}

programs! {
    CLOSURE "closure" {
        Herbrand "typed" herbrand::closure,
        Variant "undeclared" herbrand::undeclared_closure,
        Variant "bodies reversed" herbrand::reversed_closure,
        Variant "left-recursive" herbrand::left_closure,
        Variant "non-linear" herbrand::non_linear_closure,
        Ascent "right-recursive" ascent::closure,
        Ascent "left-recursive" ascent::left_closure,
        Crepe "right-recursive" crepe::closure::run,
        Crepe "left-recursive" crepe::left_closure::run,
        Datafrog "right-recursive" datafrog::closure,
        Datafrog "left-recursive" datafrog::left_closure,
    }
    NAMED_CLOSURE "closure" {
        Herbrand "String" herbrand::named_closure,
        Ascent "right-recursive, &str" ascent::named_closure,
        Ascent "left-recursive, &str" ascent::named_left_closure,
        Crepe "left-recursive, &str" crepe::named_closure::run,
        Datafrog "right-recursive, &str" datafrog::named_closure,
        Datafrog "left-recursive, &str" datafrog::named_left_closure,
    }
    JOIN "join" {
        Herbrand "query!" embedded::join,
        Search "loop with HashMap" embedded::join_by_loop,
    }
    SELECTION "select" {
        Herbrand "query!" embedded::select,
        Search "loop with HashMap" embedded::select_by_loop,
    }
    COUNT "count" {
        Herbrand "query!" embedded::count,
        Search "loop with HashMap" embedded::count_by_loop,
    }
    ASK_NEAR_END "ask-tenth-last" {
        Herbrand "left-recursive" embedded::ask::<true, false>,
        Variant "right-recursive" embedded::ask::<false, false>,
    }
    ASK_FIRST "ask-first" {
        Herbrand "left-recursive" embedded::ask::<true, true>,
        Variant "right-recursive" embedded::ask::<false, true>,
    }
    RETAINED_CLOSURE "closure" {
        Herbrand "typed" herbrand::closure,
        Variant "with #![explain]" embedded::explained_closure,
        Variant "one edge added, first update" embedded::updated_closure::<true>,
        Variant "one edge added, later update" embedded::updated_closure::<false>,
    }
    PARALLEL_CLOSURE "closure" {
        Herbrand "one thread" parallel::closure::<1>,
        Variant "two threads" parallel::closure::<2>,
    }
    PARALLEL_GENERATION "generation" {
        Herbrand "one thread" parallel::generation::<1>,
        Variant "two threads" parallel::generation::<2>,
    }
    PARALLEL_TRIANGLES "triangles" {
        Herbrand "one thread" parallel::triangles::<1>,
        Variant "two threads" parallel::triangles::<2>,
    }
    PARALLEL_ALIAS "alias" {
        Herbrand "one thread" parallel::alias::<1>,
        Variant "two threads" parallel::alias::<2>,
    }
    PARALLEL_ONTOLOGY "ontology" {
        Herbrand "one thread" parallel::ontology::<1>,
        Variant "two threads" parallel::ontology::<2>,
    }
    PARALLEL_LIVENESS "liveness" {
        Herbrand "one thread" parallel::liveness::<1>,
        Variant "two threads" parallel::liveness::<2>,
    }
    REACH "reach" {
        Herbrand "typed" herbrand::reach,
        Ascent "plain" ascent::reach,
        Crepe "plain" crepe::reach::run,
        Datafrog "leapjoin" datafrog::reach,
    }
    GENERATION "generation" {
        Herbrand "typed" herbrand::generation,
        Variant "undeclared" herbrand::undeclared_generation,
        Variant "bodies reversed" herbrand::reversed_generation,
        Variant "cross product first" herbrand::disjoint_generation,
        Ascent "split" ascent::split_generation,
        Ascent "plain" ascent::generation,
        Crepe "split" crepe::split_generation::run,
        Crepe "plain" crepe::generation::run,
        Datafrog "split" datafrog::generation,
    }
    TRIANGLES "triangles" {
        Herbrand "typed" herbrand::triangles,
        Variant "undeclared" herbrand::undeclared_triangles,
        Variant "bodies reversed" herbrand::reversed_triangles,
        Ascent "plain" ascent::triangles,
        Crepe "plain" crepe::triangles::run,
        Datafrog "leapjoin" datafrog::triangles,
    }
    ALIAS "alias" {
        Herbrand "typed" herbrand::alias,
        Variant "undeclared" herbrand::undeclared_alias,
        Variant "bodies reversed" herbrand::reversed_alias,
        Variant "cross product first" herbrand::disjoint_alias,
        Ascent "split" ascent::split_alias,
        Ascent "plain" ascent::alias,
        Crepe "split" crepe::split_alias::run,
        Crepe "plain" crepe::alias::run,
        Datafrog "split" datafrog::alias,
    }
    ONTOLOGY "ontology" {
        Herbrand "typed" herbrand::ontology,
        Variant "undeclared" herbrand::undeclared_ontology,
        Variant "bodies reversed" herbrand::reversed_ontology,
        Variant "cross product first" herbrand::disjoint_ontology,
        Ascent "split" ascent::split_ontology,
        Ascent "plain" ascent::ontology,
        Crepe "split" crepe::split_ontology::run,
        Datafrog "split" datafrog::ontology,
    }
    LIVENESS "liveness" {
        Herbrand "typed" herbrand::liveness,
        Variant "undeclared" herbrand::undeclared_liveness,
        Variant "bodies reversed" herbrand::reversed_liveness,
        Ascent "plain" ascent::liveness,
        Crepe "plain" crepe::liveness::run,
        Datafrog "leapjoin" datafrog::liveness,
    }
}

#[derive(Clone, Copy)]
struct DataSet {
    name: &'static str,
    generate: fn(u32) -> Data,
    size: u32,
    /// The folder of the real data that it stands in for.
    real: Option<&'static str>,
    scattered: bool,
}

impl DataSet {
    /// The size at which every generator fills all of its relations.
    const LEAST_SIZE: u32 = 60;

    fn new(name: &'static str, generate: fn(u32) -> Data, size: u32) -> Self {
        Self { name, generate, size, real: None, scattered: false }
    }

    fn or_real(self, folder: &'static str) -> Self {
        Self { real: Some(folder), ..self }
    }

    fn scattered(self) -> Self {
        Self { scattered: true, ..self }
    }
}

/// A program on a data set.
pub struct Workload {
    pub group: Group,
    /// `group/program/data`
    pub name: String,
    pub entrants: Vec<Entrant>,
    set: DataSet,
    source: Source,
}

impl Workload {
    pub fn data(&self) -> Result<Data, String> {
        let DataSet { generate, size, real, scattered, .. } = self.set;
        let mut data = match self.source.folder.as_ref().zip(real) {
            Some((folder, real)) => Data::read(&folder.join(real), &generate(DataSet::LEAST_SIZE))?,
            None => generate((size / self.source.shrink).max(size.min(DataSet::LEAST_SIZE))),
        };
        if scattered {
            data.scatter();
        }
        Ok(data)
    }
}

pub fn workloads(source: &Source) -> Vec<Workload> {
    let roads = DataSet::new("roads", generate::roads, 20_000).or_real("california");
    let friends = DataSet::new("friends", generate::friends, 1_200).or_real("facebook");
    let votes = DataSet::new("votes", generate::votes, 1_500).or_real("wikivote");
    let pointers = DataSet::new("pointers", generate::pointers, 12_000).or_real("cspa");
    let classes = DataSet::new("classes", generate::ontology, 6_000).or_real("galen");
    let function = DataSet::new("function", generate::function, 40_000).or_real("clap");
    let table = [
        (Group::Main, CLOSURE, roads),
        (Group::Main, CLOSURE, friends),
        (Group::Main, CLOSURE, votes),
        (Group::Main, GENERATION, roads),
        (Group::Main, GENERATION, friends),
        (Group::Main, TRIANGLES, friends),
        (Group::Main, ALIAS, pointers),
        (Group::Main, ONTOLOGY, classes),
        (Group::Main, LIVENESS, function),
        (Group::Sparse, CLOSURE, roads.scattered()),
        (Group::Sparse, CLOSURE, DataSet::new("chain-2k", generate::chain, 2_000)),
        (Group::Sparse, REACH, DataSet::new("chain-1m", generate::chain, 1_000_000)),
        (Group::Sparse, REACH, DataSet::new("chain-1m", generate::chain, 1_000_000).scattered()),
        (Group::Strings, NAMED_CLOSURE, roads),
        (Group::Strings, NAMED_CLOSURE, friends),
        (Group::Skewed, TRIANGLES, DataSet::new("hub-250k", generate::hub, 250_000)),
        (Group::Skewed, TRIANGLES, DataSet::new("hub-1m", generate::hub, 1_000_000)),
        (Group::Tiny, CLOSURE, DataSet::new("chain-10", generate::chain, 10)),
        (Group::Embedded, ASK_NEAR_END, DataSet::new("chain-1m", generate::chain, 1_000_000)),
        (Group::Embedded, ASK_FIRST, DataSet::new("chain-250k", generate::chain, 250_000)),
        (Group::Embedded, ASK_FIRST, DataSet::new("chain-1m", generate::chain, 1_000_000)),
        (Group::Embedded, RETAINED_CLOSURE, roads),
        (Group::Embedded, RETAINED_CLOSURE, friends),
        (Group::Parallel, PARALLEL_CLOSURE, DataSet::new("friends-50k", generate::friends, 50_000)),
        (Group::Parallel, PARALLEL_GENERATION, friends),
        (
            Group::Parallel,
            PARALLEL_TRIANGLES,
            DataSet::new("friends-200k", generate::friends, 200_000),
        ),
        (Group::Parallel, PARALLEL_ALIAS, DataSet::new("pointers-60k", generate::pointers, 60_000)),
        (Group::Parallel, PARALLEL_ONTOLOGY, classes),
        (
            Group::Parallel,
            PARALLEL_LIVENESS,
            DataSet::new("function-200k", generate::function, 200_000),
        ),
    ];
    let workload = |(group, program, set): (Group, Program, DataSet)| {
        let data = set.real.filter(|_| source.folder.is_some()).unwrap_or(set.name);
        let suffix = if set.scattered { "-scattered" } else { "" };
        let name = format!("{}/{}/{data}{suffix}", group.name(), program.name);
        let mut entrants = program.entrants.to_vec();
        entrants.retain(|entrant| {
            entrant.engine != Engine::Variant
                || matches!(group, Group::Main | Group::Embedded | Group::Parallel)
        });
        if group == Group::Tiny {
            entrants.push(Entrant { engine: Engine::Search, form: "plain", run: search::closure });
        }
        Workload { group, name, entrants, set, source: source.clone() }
    };
    let orders = [("orders-10", 10), ("orders-1k", 1_000), ("orders-1m", 1_000_000)];
    let queries = [JOIN, SELECTION, COUNT].into_iter().flat_map(|program| {
        orders
            .map(|(name, size)| (Group::Query, program, DataSet::new(name, generate::orders, size)))
    });
    table.into_iter().chain(queries).map(workload).collect()
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn all_entrants_agree_on_small_data() {
        for workload in workloads(&Source { folder: None, shrink: 5_000 }) {
            let data = workload.data().unwrap();
            let outputs = |entrant: &Entrant| {
                let mut trial = Trial::new(1, Duration::ZERO);
                (entrant.run)(&data, &mut trial);
                trial.outputs
            };
            let first = outputs(&workload.entrants[0]);
            assert!(first.iter().all(|output| output.rows > 0), "{}", workload.name);
            for entrant in &workload.entrants[1..] {
                assert_eq!(outputs(entrant), first, "{}: {}", workload.name, entrant.name());
            }
        }
    }
}
