//! The parser in Rust.

use std::fmt::Write;

use super::program::{Function, Program, Step, quoted};

pub fn print(program: &Program) -> String {
    let constants = program
        .tokens
        .iter()
        .enumerate()
        .map(|(number, (constant, _))| format!("const {constant}: Token = {number};\n"));
    let parts = [
        ("CONSTANTS", constants.collect()),
        ("FUNCTIONS", program.functions.iter().map(function).collect()),
    ];
    program.fill(include_str!("rust.template"), &parts)
}

fn function(function: &Function) -> String {
    let mut out =
        format!("    fn {}(&mut self) -> Parsed {{\n        match self.token {{\n", function.name);
    for branch in &function.branches {
        _ = writeln!(
            out,
            "            // {}\n            {} => {{",
            branch.rule,
            branch.lookaheads.join(" | ")
        );
        for step in &branch.steps {
            _ = match step {
                Step::Expect(token) => writeln!(out, "                self.expect({token})?;"),
                Step::Call(name) => writeln!(out, "                self.{name}()?;"),
            };
        }
        out += "                Ok(())\n            }\n";
    }
    out + &format!(
        "            _ => self.fail({}),\n        }}\n    }}\n\n",
        quoted(&function.expected)
    )
}
