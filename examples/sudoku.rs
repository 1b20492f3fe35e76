//! Solves a sudoku, and shows that its solution is the only one.

herbrand::datalog! {
    struct Sudoku;

    input clue(row: usize, column: usize, digit: u32);
    output cell(row: usize, column: usize, digit: u32);

    square(R, C, R / 3 * 3 + C / 3) :- R = 0..8, C = 0..8.
    cell(R, C, D) :- clue(R, C, D).

    { cell(R, C, 1..9) } = 1 :- square(R, C, _).
    :- R = 0..8, D = 1..9, not #count { C : cell(R, C, D) } = 1.
    :- C = 0..8, D = 1..9, not #count { R : cell(R, C, D) } = 1.
    :- B = 0..8, D = 1..9, not #count { R, C : cell(R, C, D), square(R, C, B) } = 1.
}

const PUZZLE: &str = "\
2.......5
..82...9.
....59.3.
..45..8..
...86..72
....1....
1........
.291....7
.6.32...4
";

fn report() -> Result<String, herbrand::Error> {
    let mut sudoku = Sudoku::new();
    for (row, line) in PUZZLE.lines().enumerate() {
        for (column, mark) in line.chars().enumerate() {
            sudoku.clue.extend(mark.to_digit(10).map(|digit| (row, column, digit)));
        }
    }

    let mut solutions = sudoku.answer_sets();
    let Some(solution) = solutions.next().transpose()? else {
        return Ok("no solution\n".to_owned());
    };
    let mut grid = [[0; 9]; 9];
    for (row, column, digit) in &solution.cell {
        grid[row][column] = digit;
    }
    let lines = grid.map(|row| row.map(|digit| digit.to_string()).concat());
    let verdict = if solutions.next().transpose()?.is_none() { "unique" } else { "not unique" };
    Ok(format!("{}\n{verdict}\n", lines.join("\n")))
}

fn main() -> Result<(), herbrand::Error> {
    print!("{}", report()?);
    Ok(())
}

#[test]
fn output() {
    let expected = "\
293681745
578234196
416759238
734592861
951863472
682417359
145978623
329146587
867325914
unique
";
    assert_eq!(report().unwrap(), expected);
}
