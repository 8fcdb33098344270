//! A document of headings, lines and tables, in Markdown or LaTeX.

use crate::report::grid::{self, Format, Grid};

pub struct Page {
    is_latex: bool,
    text: String,
}

impl Page {
    pub fn new(format: Format, title: &str) -> Self {
        let mut page = Self { is_latex: format == Format::Latex, text: String::new() };
        if page.is_latex {
            page.text += "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n\\usepackage[margin=2cm]{geometry}\n";
            page.text +=
                "\\usepackage{longtable}\n\\setlength{\\parindent}{0pt}\n\\begin{document}\n\n";
        }
        page.heading(0, title);
        page
    }

    fn escape(&self, text: &str) -> String {
        if self.is_latex {
            grid::latex(text).replace('∈', "$\\in$").replace('∉', "$\\notin$")
        } else {
            grid::markdown(text)
        }
    }

    /// The title has depth 0.
    pub fn heading(&mut self, depth: usize, text: &str) {
        let text = self.escape(text);
        self.text += &if self.is_latex {
            format!("\\{}section*{{{text}}}\n\n", "sub".repeat(depth))
        } else {
            format!("#{} {text}\n\n", "#".repeat(depth))
        };
    }

    /// Tells `key check` something about the next block.
    pub fn comment(&mut self, words: &str) {
        self.text += &if self.is_latex {
            format!("% sentential: {words}\n")
        } else {
            format!("<!-- sentential: {words} -->\n\n")
        };
    }

    /// A paragraph whose lines stay apart.
    pub fn lines<T: AsRef<str>>(&mut self, lines: impl IntoIterator<Item = T>) {
        let lines: Vec<_> = lines.into_iter().map(|line| self.escape(line.as_ref())).collect();
        self.text += &(lines.join(if self.is_latex { " \\\\\n" } else { "  \n" }) + "\n\n");
    }

    pub fn table(&mut self, grid: &Grid) {
        self.text += &if self.is_latex {
            // A long table breaks across pages.
            grid.render(Format::Latex)
                .replace("\\begin{tabular}", "\\begin{longtable}[l]")
                .replace("\\end{tabular}", "\\end{longtable}")
        } else {
            grid.render(Format::Markdown)
        };
        self.text.push('\n');
    }

    pub fn finish(self) -> String {
        if self.is_latex {
            self.text + "\\end{document}\n"
        } else {
            self.text.trim_end().to_owned() + "\n"
        }
    }
}
