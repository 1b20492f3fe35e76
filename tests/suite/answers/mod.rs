//! Answer sets, the solver object and the well-founded model.

mod atoms;
mod enumeration;
mod export;
mod limits;
mod optimisation;
mod well_founded;

use std::fmt::Display;

use herbrand::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Hue {
    Red,
    Green,
    Blue,
}

herbrand::datalog! {
    struct Colouring;
    input node(u32);
    input arc(u32, u32);
    output hue(u32, Hue);

    hue(N, Hue::Red) | hue(N, Hue::Green) | hue(N, Hue::Blue) :- node(N).
    warm(N) :- hue(N, Hue::Red).
    :- arc(A, B), hue(A, H), hue(B, H).
}

/// The path 1 - 2 - … - `nodes`.
fn path(nodes: u32) -> Colouring {
    let mut graph = Colouring::new();
    graph.node.extend(1..=nodes);
    graph.arc.extend((1..nodes).map(|node| (node, node + 1)));
    graph
}

/// A model's facts on one line.
fn line(model: &impl Display) -> String {
    model.to_string().replace(".\n", " ").trim_end().to_owned()
}

fn sorted(models: impl Iterator<Item = Result<impl Display, Error>>) -> Vec<String> {
    let mut lines: Vec<String> = models.map(|model| line(&model.unwrap())).collect();
    lines.sort();
    lines
}
