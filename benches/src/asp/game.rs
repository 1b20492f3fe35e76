//! Who wins a game of a million positions, checked against a backward search.

use super::Problem;
use crate::{Output, Trial};

const POSITIONS: u32 = 1_000_000;

herbrand::datalog! {
    struct Game;
    input step(u32, u32);
    output wins(u32);
    wins(X) :- step(X, Y), not wins(Y).
}

pub fn chain(_: &Problem, trial: &mut Trial) {
    play(&(1..POSITIONS).map(|to| (to - 1, to)).collect::<Vec<_>>(), trial);
}

/// Three moves a position, on average, which leaves many draws.
pub fn random(_: &Problem, trial: &mut Trial) {
    let mut rng = fastrand::Rng::with_seed(1);
    let steps = (0..3 * POSITIONS).map(|_| (rng.u32(..POSITIONS), rng.u32(..POSITIONS)));
    play(&steps.collect::<Vec<_>>(), trial);
}

fn play(steps: &[(u32, u32)], trial: &mut Trial) {
    let model = trial.time(|| {
        let mut game = Game::new();
        game.step.extend(steps.iter().copied());
        game.well_founded().expect("a game is a normal program")
    });
    let mut outcomes = vec![Some(false); POSITIONS as usize];
    for (relation, outcome, part) in
        [("won", Some(true), &model.true_atoms), ("drawn", None, &model.undefined)]
    {
        part.wins.iter().for_each(|position| outcomes[position as usize] = outcome);
        let rows = part.wins.len() as u64;
        trial.outputs.push(Output { relation: relation.to_owned(), rows, fingerprint: 0 });
    }
    assert!(outcomes == search_backwards(steps), "the well-founded model is wrong");
}

/// Whether each position is won, or `None` for a draw.
fn search_backwards(steps: &[(u32, u32)]) -> Vec<Option<bool>> {
    let size = POSITIONS as usize;
    let (mut open_moves, mut sources) = (vec![0; size], vec![Vec::new(); size]);
    for &(from, to) in steps {
        open_moves[from as usize] += 1;
        sources[to as usize].push(from as usize);
    }
    let mut won: Vec<_> = open_moves.iter().map(|&moves| (moves == 0).then_some(false)).collect();
    let mut decided: Vec<usize> = (0..size).filter(|&at| won[at].is_some()).collect();
    while let Some(position) = decided.pop() {
        let is_lost = won[position] == Some(false);
        for &source in &sources[position] {
            open_moves[source] -= 1;
            if won[source].is_none() && (is_lost || open_moves[source] == 0) {
                won[source] = Some(is_lost);
                decided.push(source);
            }
        }
    }
    won
}
