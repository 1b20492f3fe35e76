//! The random programs are worth running: they use every construct, and they derive something.

use crate::{Grounding, Shape, evaluate, random_facts, random_program};

#[test]
fn programs_use_every_construct() {
    let text: String = (0..64).map(|seed| random_program(seed).to_string()).collect();
    let constructs = "not |_|input output|relation|#show|\n :- |#count|#sum |#sum+|#min|#max|,min |\
                      ,max | .. |; |f(|+1| % |if {|@{|for |let |String";
    for construct in constructs.split('|') {
        assert!(text.contains(construct), "no program has `{construct}`");
    }
}

#[test]
fn most_relations_get_derived_rows() {
    let (mut relations, mut filled) = (0, 0);
    for seed in 0..64 {
        let program = random_program(seed);
        let facts = random_facts(&program, Shape { values: 4, rows: 16, stride: 1 }, seed);
        let Ok(Some(model)) = evaluate(&program, &facts, Grounding::Matching) else { continue };
        for (rows, _) in model.iter().zip(&program.relations).filter(|(_, r)| !r.input) {
            relations += 1;
            filled += usize::from(!rows.is_empty());
        }
    }
    assert!(relations > 100 && 2 * filled > relations, "{filled} of {relations}");
}
