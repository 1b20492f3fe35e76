//! The main workloads and the tiny one, in every engine. Results are checked equal.

use std::time::Duration;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use herbrand_benches::{Group, Source, Trial, workloads};

fn datalog(criterion: &mut Criterion) {
    let workloads = workloads(&Source::from_environment());
    for workload in workloads.iter().filter(|w| matches!(w.group, Group::Main | Group::Tiny)) {
        let mut group = criterion.benchmark_group(&workload.name);
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        // Both stay empty for a workload that the command line filters out.
        let (mut data, mut first_outputs) = (None, None);
        for entrant in &workload.entrants {
            group.bench_function(entrant.name(), |bencher| {
                let data = data.get_or_insert_with(|| workload.data().unwrap());
                bencher.iter_custom(|runs| {
                    let mut trial = Trial::new(runs, Duration::ZERO);
                    (entrant.run)(data, &mut trial);
                    let expected = first_outputs.get_or_insert_with(|| trial.outputs.clone());
                    assert_eq!(&trial.outputs, expected, "{} disagrees", entrant.name());
                    trial.total
                });
            });
        }
        group.finish();
    }
}

criterion_group!(benches, datalog);
criterion_main!(benches);
