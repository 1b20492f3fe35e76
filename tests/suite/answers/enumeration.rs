use std::collections::HashSet;

use herbrand::{Error, Fragment, Options, Warning};

use super::{Hue, line, path, sorted};

#[test]
fn every_answer_set_comes_once_as_typed_relations() {
    let mut seen = HashSet::new();
    for model in path(4).answer_sets() {
        let model = model.unwrap();
        let hue = |node| model.hue.iter().find(|row| row.0 == node).map(|row| *row.1).unwrap();
        assert_eq!(model.hue.len(), 4);
        assert!((1..4).all(|node| hue(node) != hue(node + 1)));
        assert!((1..=4).all(|node| model.hue.contains(&(node, hue(node)))));
        assert!(model.costs().is_empty());
        assert!(seen.insert([1, 2, 3, 4].map(hue)));
    }
    assert_eq!(seen.len(), 3 * 2 * 2 * 2);
    assert_eq!(path(4).solver().unwrap().count().unwrap(), 24);
}

#[test]
fn the_iterator_is_lazy_and_outlives_its_program_and_thread() {
    let models = path(200).answer_sets();
    let first = std::thread::spawn(|| models.take(3).collect::<Result<Vec<_>, _>>());
    assert_eq!(first.join().unwrap().unwrap().len(), 3);
}

#[test]
fn one_seed_gives_one_order_and_seeds_vary_it() {
    let order = |seed| -> Vec<String> {
        path(4).answer_sets_with(Options::new().seed(seed)).map(|m| line(&m.unwrap())).collect()
    };
    assert_eq!(order(5), order(5));
    assert!((1..10).any(|seed| order(seed) != order(0)));
    assert_eq!(HashSet::<String>::from_iter(order(1)), HashSet::from_iter(order(0)));
}

herbrand::datalog! {
    struct Subsets;
    #const size = 3.
    { pick(1..size) }.
    some :- pick(_).
    base(1).
    #show some/0.
    #show base/1.
}

#[test]
fn hidden_atoms_count_unless_projected_away() {
    let mut solver = Subsets::new().solver().unwrap();
    assert_eq!(solver.count().unwrap(), 8);
    assert_eq!(solver.set_projection(true).count().unwrap(), 2);
    assert_eq!(sorted(solver.answer_sets()), ["base(1)", "some base(1)"]);
    assert_eq!(solver.set_projection(false).answer_sets().count(), 8);
}

#[test]
fn brave_and_cautious_need_no_enumeration() {
    let mut solver = Subsets::new().solver_with(Options::new().constant("size", 200)).unwrap();
    assert_eq!(line(&solver.brave().unwrap().unwrap()), "some base(1)");
    assert_eq!(line(&solver.cautious().unwrap().unwrap()), "base(1)");
}

#[test]
fn an_error_in_grounding_is_the_only_item() {
    let mut models = Subsets::new().answer_sets_with(Options::new().constant("sise", 1));
    assert!(matches!(models.next(), Some(Err(Error::Constant { .. }))));
    assert!(models.next().is_none());
}

#[test]
fn no_answer_set_is_not_an_error() {
    let mut graph = path(2);
    graph.arc.insert((2, 2));
    assert_eq!(graph.answer_sets().count(), 0);
    let mut solver = graph.solver().unwrap();
    assert!(!solver.is_satisfiable().unwrap());
    assert_eq!(solver.count().unwrap(), 0);
    assert_eq!(solver.answer_set().unwrap(), None);
    assert_eq!((solver.brave().unwrap(), solver.cautious().unwrap()), (None, None));
    assert!(solver.optimum().unwrap().is_none());
}

herbrand::datalog! {
    struct Reach;
    reach(Y) :- edge(1, Y).
    reach(Z) :- reach(Y), edge(Y, Z).
    :- reach(1).
    #show reach/1.
}

#[test]
fn a_stratified_program_has_its_model_or_none() {
    let mut graph = Reach::new();
    graph.load_facts("edge(1,2). edge(2,3).").unwrap();
    assert_eq!(sorted(graph.answer_sets()), ["reach(2) reach(3)"]);
    assert_eq!(sorted(graph.solver().unwrap().answer_sets()), ["reach(2) reach(3)"]);
    graph.load_facts("edge(3,1).").unwrap();
    assert_eq!(graph.answer_sets().count(), 0);
    let conflict = graph.solver().unwrap().conflicting_constraints().unwrap().unwrap();
    assert_eq!(conflict.iter().map(|rule| rule.text()).collect::<Vec<_>>(), [":- reach(1)."]);
}

#[test]
fn a_recursive_sum_goes_to_the_solver_once_a_weight_is_negative() {
    herbrand::datalog! {
        struct Support;
        in(X) :- item(X), #sum { W,Y : backs(Y,X,W), in(Y) } >= 0.
        #show in/1.
    }
    let mut program = Support::new();
    program.load_facts("item(a;b). backs(a,b,1).").unwrap();
    assert_eq!(sorted(program.answer_sets()), ["in(a) in(b)"]);
    program.load_facts("backs(a,b,-2). backs(b,a,-1).").unwrap();
    assert!(matches!(program.run(), Err(Error::NegativeWeight { .. })));
    assert_eq!(sorted(program.answer_sets()), ["in(a)", "in(b)"]);
}

#[test]
fn rust_blocks_borrowed_and_generic_columns_work_over_guesses() {
    herbrand::datalog! {
        struct Team<'a, Id: Clone + Eq + std::hash::Hash>;
        input person(Id, &'a str);
        output lead(Id, usize);
        { chosen(I) : person(I, _) } = 1.
        lead(I, L) :- chosen(I), person(I, N), L = @{ N.len() }.
        :- chosen(I), person(I, N), if { N.starts_with('b') }.
    }
    let names = ["ann", "bob", "cleo"].map(String::from);
    let mut team = Team::new();
    team.person.extend(['a', 'b', 'c'].into_iter().zip(names.iter().map(String::as_str)));
    let mut leads: Vec<_> = team.answer_sets().flat_map(|m| m.unwrap().lead.to_vec()).collect();
    leads.sort_unstable();
    assert_eq!(leads, [('a', 3), ('c', 4)]);
}

#[test]
fn an_undefined_operation_is_counted_once_in_every_model() {
    herbrand::datalog! {
        struct Divide;
        { p(0..2) }.
        q(6 / X) :- p(X).
    }
    for model in Divide::new().answer_sets() {
        let model = model.unwrap();
        assert!(
            matches!(model.warnings(), [Warning::Undefined { count: 1, .. }]),
            "{:?}",
            model.warnings()
        );
    }
}

#[test]
fn conflicting_constraints_leave_out_the_innocent() {
    herbrand::datalog! {
        struct Wishes;
        { tea; cake; walk }.
        :- not tea.
        :- not walk.
        :- tea, not cake.
        :- cake.
    }
    let conflict = Wishes::new().solver().unwrap().conflicting_constraints().unwrap().unwrap();
    let texts: Vec<_> = conflict.iter().map(|rule| rule.text()).collect();
    assert_eq!(texts, [":- not tea.", ":- tea, not cake.", ":- cake."]);
    assert_eq!(conflict[1].line(), conflict[0].line() + 2);
    assert_eq!(path(2).solver().unwrap().conflicting_constraints().unwrap(), None);
}

#[test]
fn programs_know_their_class() {
    herbrand::datalog! { struct Definite; p(1). q(X) :- p(X). }
    herbrand::datalog! { struct Stratified; p(1). r(2). q(X) :- p(X), not r(X). }
    herbrand::datalog! { struct Looping; { c }. a :- b. b :- a. a :- c. }
    herbrand::datalog! { struct HeadCycle; a | b. a :- b. b :- a. }
    let classes = [
        Definite::new().solver().unwrap().class(),
        Reach::new().solver().unwrap().class(),
        Stratified::new().solver().unwrap().class(),
        Subsets::new().solver().unwrap().class(),
        Looping::new().solver().unwrap().class(),
        path(2).solver().unwrap().class(),
        HeadCycle::new().solver().unwrap().class(),
    ]
    .map(Result::unwrap);
    assert_eq!(classes[1].fragment, Fragment::Horn);
    let expected = [
        "definite",
        "Horn",
        "stratified",
        "normal, tight",
        "normal, not tight",
        "disjunctive, tight, head-cycle free",
        "disjunctive, not tight, not head-cycle free",
    ];
    assert_eq!(classes.map(|class| class.to_string()), expected);
}

#[test]
fn a_clone_asks_its_own_questions() {
    let mut solver = path(2).solver().unwrap();
    let mut copy = solver.clone();
    copy.set_assumptions([(solver.atom(|model| &model.hue, &(1, Hue::Red)), true)]).unwrap();
    assert_eq!((solver.count().unwrap(), copy.count().unwrap()), (6, 2));
}
