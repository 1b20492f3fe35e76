//! A roster with hard rules and ranked preferences, planned again when someone falls ill.

use std::time::Duration;

use herbrand::{Limits, Solver};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Shift {
    Early,
    Late,
}

herbrand::datalog! {
    struct Roster<'a>;

    input nurse(name: &'a str, most_shifts: u32);
    input slot(day: u32, shift: Shift);
    input wants_off(name: &'a str, day: u32);
    input dislikes(name: &'a str, shift: Shift, how_much: u32);
    output works(day: u32, shift: Shift, name: &'a str);

    { works(D, S, N) : nurse(N, _) } = 1 :- slot(D, S).

    :- works(D, Shift::Early, N), works(D, Shift::Late, N).
    :- works(D, Shift::Late, N), works(D + 1, Shift::Early, N).
    :- nurse(N, Most), #count { D : works(D, _, N) } > Most.

    // A day off counts for more than any number of disliked shifts.
    :~ works(D, _, N), wants_off(N, D). [1@2, D, N]
    :~ works(D, S, N), dislikes(N, S, W). [W@1, D, N]
}

fn plan(solver: &mut Solver<Roster<'_>>) -> Result<String, herbrand::Error> {
    // At the time limit, `optimum` gives the best roster so far.
    solver.set_limits(Limits::new().timeout(Duration::from_secs(60)));
    let Some(best) = solver.optimum()? else { return Ok("no roster\n".to_owned()) };
    let mut rows = best.model.works.to_vec();
    rows.sort();
    let lines = rows.chunks(2).map(|day| format!("day {}: {}, {}\n", day[0].0, day[0].2, day[1].2));
    let quality = if best.is_proved() { "optimal" } else { "best so far" };
    Ok(format!("{}{quality}, at costs {:?}\n", lines.collect::<String>(), best.model.costs()))
}

fn report() -> Result<String, herbrand::Error> {
    let mut roster = Roster::new();
    roster.nurse.extend([("ada", 3), ("bob", 3), ("eve", 3)]);
    roster.slot.extend((1..=4).flat_map(|day| [(day, Shift::Early), (day, Shift::Late)]));
    roster.wants_off.extend([("ada", 1), ("bob", 2), ("eve", 4)]);
    roster.dislikes.extend([("ada", Shift::Late, 3), ("bob", Shift::Early, 1)]);
    roster.dislikes.insert(("eve", Shift::Late, 2));

    let mut solver = roster.solver()?;
    let planned = plan(&mut solver)?;

    let on_day_two = [Shift::Early, Shift::Late]
        .map(|shift| (solver.atom(|model| &model.works, &(2, shift, "eve")), false));
    solver.set_assumptions(on_day_two)?;
    Ok(format!("{planned}\nif eve is ill on day 2:\n{}", plan(&mut solver)?))
}

fn main() -> Result<(), herbrand::Error> {
    print!("{}", report()?);
    Ok(())
}

#[test]
fn output() {
    let expected = "\
day 1: eve, bob
day 2: ada, eve
day 3: ada, bob
day 4: ada, bob
optimal, at costs [0, 2]

if eve is ill on day 2:
day 1: eve, bob
day 2: ada, bob
day 3: ada, eve
day 4: ada, bob
optimal, at costs [1, 2]
";
    assert_eq!(report().unwrap(), expected);
}
