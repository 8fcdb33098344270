//! The parser in C.

use std::fmt::Write;

use super::program::{Function, Program, Step, quoted, wrapped};

pub fn print(program: &Program) -> String {
    let parts = [
        ("CONSTANTS", wrapped(program.tokens.iter().map(|(constant, _)| constant.clone()), 6)),
        (
            "PROTOTYPES",
            program
                .functions
                .iter()
                .map(|function| format!("void {}(void);\n", function.name))
                .collect(),
        ),
        ("FUNCTIONS", program.functions.iter().map(function).collect()),
        (
            "EDGES",
            wrapped(
                program
                    .edges
                    .iter()
                    .map(|(from, first, last, to)| format!("{{{from}, {first}, {last}, {to}}}")),
                4,
            ),
        ),
    ];
    program.fill(include_str!("c.template"), &parts)
}

fn function(function: &Function) -> String {
    let mut out = format!("void {}(void) {{\n    switch (token) {{\n", function.name);
    for branch in &function.branches {
        let cases: String =
            branch.lookaheads.iter().map(|token| format!("case {token}: ")).collect();
        _ = writeln!(out, "    {cases}// {}", branch.rule);
        for step in &branch.steps {
            _ = match step {
                Step::Expect(token) => writeln!(out, "        expect({token});"),
                Step::Call(name) => writeln!(out, "        {name}();"),
            };
        }
        out += "        break;\n";
    }
    out + &format!("    default:\n        fail({});\n    }}\n}}\n\n", quoted(&function.expected))
}
