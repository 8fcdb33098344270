//! The parser in Python.

use std::fmt::Write;

use super::program::{Function, Program, Step, quoted};

pub fn print(program: &Program) -> String {
    let constants = program
        .tokens
        .iter()
        .enumerate()
        .map(|(number, (constant, _))| format!("{constant} = {number}\n"));
    let parts = [
        ("CONSTANTS", constants.collect()),
        ("FUNCTIONS", program.functions.iter().map(function).collect()),
    ];
    program.fill(include_str!("python.template"), &parts)
}

fn function(function: &Function) -> String {
    let mut out = format!("    def {}(self) -> None:\n", function.name);
    for (at, branch) in function.branches.iter().enumerate() {
        let test = match &branch.lookaheads[..] {
            [only] => format!("== {only}"),
            several => format!("in ({})", several.join(", ")),
        };
        _ = writeln!(
            out,
            "        {} self.token {test}:  # {}",
            if at == 0 { "if" } else { "elif" },
            branch.rule
        );
        for step in &branch.steps {
            _ = match step {
                Step::Expect(token) => writeln!(out, "            self.expect({token})"),
                Step::Call(name) => writeln!(out, "            self.{name}()"),
            };
        }
        out += if branch.steps.is_empty() { "            pass\n" } else { "" };
    }
    let otherwise = if function.branches.is_empty() { "" } else { "else:\n            " };
    out + &format!("        {otherwise}self.fail({})\n\n", quoted(&function.expected))
}
