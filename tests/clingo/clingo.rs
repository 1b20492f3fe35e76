//! One Python process that solves program after program.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::subject::Answer;

pub struct Clingo {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Clingo {
    pub fn start() -> Self {
        let mut child = Command::new("python3")
            .args(["-c", include_str!("solve.py")])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("python3 is on the path");
        Self { replies: BufReader::new(child.stdout.take().unwrap()), child }
    }

    /// Every answer set of a text or aspif program, sorted, unless there are too many.
    pub fn solve(&mut self, program: &str) -> Option<Vec<Answer>> {
        let mut reply = String::new();
        _ = writeln!(self.child.stdin.as_mut().unwrap(), "{}", serde_json::json!(program));
        self.replies.read_line(&mut reply).unwrap();
        assert!(!reply.is_empty(), "clingo (`pip install clingo`) failed on\n{program}");
        let mut answers: Vec<Answer> = serde_json::from_str::<Option<_>>(&reply).unwrap()?;
        answers.sort();
        Some(answers)
    }
}

impl Drop for Clingo {
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        _ = self.child.wait();
    }
}
