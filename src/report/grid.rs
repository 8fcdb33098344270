//! A table of text cells, in each output format. Whatever a cell holds stays text.

use unicode_width::UnicodeWidthStr;

use crate::base::wording::printable;

/// A wider cell pushes its own row along, and does not pad every other.
const MOST_WIDTH: usize = 160;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Markdown,
    Latex,
    Csv,
}

/// A header and rows of the same length.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Grid {
    pub fn new<T: Into<String>>(header: impl IntoIterator<Item = T>) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => {
                self.aligned(|cell| printable(cell).into_owned(), ["", "  ", ""]).concat()
            }
            Format::Markdown => {
                let mut lines = self.aligned(markdown, ["| ", " | ", " |"]);
                let rule = format!("|{}\n", "---|".repeat(self.header.len()));
                lines.insert(1, rule);
                lines.concat()
            }
            Format::Latex => {
                let lines = self.aligned(latex, ["", " & ", " \\\\"]);
                let columns = "l".repeat(self.header.len().saturating_sub(1));
                format!(
                    "\\begin{{tabular}}{{l|{columns}}}\n{}\\hline\n{}\\end{{tabular}}\n",
                    lines[0],
                    lines[1..].concat()
                )
            }
            Format::Csv => self.csv(),
        }
    }

    fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        std::iter::once(&self.header).chain(&self.rows)
    }

    fn aligned(
        &self,
        escape: impl Fn(&str) -> String,
        [open, between, close]: [&str; 3],
    ) -> Vec<String> {
        let mut widths = vec![0usize; self.header.len()];
        for (cell, width) in
            self.lines().flat_map(|row| row.iter().zip(0..)).filter(|(cell, _)| !cell.is_empty())
        {
            let own = escape(cell).width();
            if own <= MOST_WIDTH {
                widths[width] = own.max(widths[width]);
            }
        }
        let pad = |(cell, &width): (&String, &usize)| {
            let cell = escape(cell);
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            cell + &padding
        };
        let line = |row: &Vec<String>| {
            format!(
                "{open}{}{close}",
                row.iter().zip(&widths).map(pad).collect::<Vec<_>>().join(between)
            )
        };
        self.lines().map(|row| format!("{}\n", line(row).trim_end())).collect()
    }

    fn csv(&self) -> String {
        // A spreadsheet would run a cell that starts so as a formula. The apostrophe marks it as text.
        let defuse = |cell: &String| {
            let cell = printable(cell);
            if cell.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
                format!("'{cell}")
            } else {
                cell.into_owned()
            }
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        let written = self.lines().try_for_each(|row| writer.write_record(row.iter().map(defuse)));
        let bytes = written.ok().and_then(|()| writer.into_inner().ok()).unwrap_or_default();
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

/// Text that Markdown shows as it is.
pub fn markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '|' | '*' | '_' | '`' | '[' | ']' | '$' | '~' => format!("\\{c}"),
        c => c.to_string(),
    };
    printable(text).chars().map(escape).collect()
}

/// The characters that pdfLaTeX knows only as commands of maths mode, and those commands.
const MATHS: [(&str, &str); 3] = [
    (
        "αβγδεϵζηθικλμνξπρστυφχψω",
        "alpha beta gamma delta varepsilon epsilon zeta eta theta iota kappa lambda mu nu xi pi \
         rho sigma tau upsilon varphi chi psi omega",
    ),
    ("ΓΔΘΛΞΠΣΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"),
    (
        "→←↔⇒⇔•∧∨¬∀∃∈∪∩∅≤≥≠≡⊤⊥⊢⊣⟨⟩∘⊕",
        "rightarrow leftarrow leftrightarrow Rightarrow Leftrightarrow bullet wedge vee neg forall \
         exists in cup cap emptyset leq geq neq equiv top bot vdash dashv langle rangle circ oplus",
    ),
];

/// Text that LaTeX shows as it is, outside maths. Other scripts need XeLaTeX or LuaLaTeX.
pub fn latex(text: &str) -> String {
    let command = |c: char| {
        let mut known = MATHS.iter().flat_map(|(all, names)| all.chars().zip(names.split(' ')));
        known.find(|&(known, _)| known == c).map(|(_, name)| format!("$\\{name}$"))
    };
    let escape = |c: char| match c {
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' | '>' | '|' => format!("${c}$"),
        '[' | ']' | '*' => format!("{{{c}}}"),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '′' => "$'$".to_owned(),
        '−' => "$-$".to_owned(),
        c if c.is_ascii() => c.to_string(),
        c => command(c).unwrap_or_else(|| c.to_string()),
    };
    let (mut out, mut last) = (String::new(), ' ');
    for c in printable(text).chars() {
        // These pairs would be set as one dash, quotation mark or inverted sign.
        if matches!((last, c), ('-', '-') | (',', ',') | ('`' | '!' | '?', '`')) {
            out.push_str("{}");
        }
        out += &escape(c);
        last = c;
    }
    out
}
