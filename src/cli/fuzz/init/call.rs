//! How a fuzz target calls a parser, as Rust source.

/// Each path starts with the name of a crate.
pub enum Call {
    /// Any `fn(&str) -> Result<_, _>`.
    Function(String),
    /// A type with `FromStr`.
    FromStr(String),
    /// A `#[derive(Parser)]` type, and a variant of its `Rule`.
    Pest { parser: String, rule: String, is_anchored: bool },
    /// With `!` in its grammar, it also succeeds on the errors that it recovers from.
    Lalrpop { parser: String, recovers: bool },
    /// The two modules. With no actions, `parse` gives only its errors.
    Grmtools { lexer: String, parser: String, has_value: bool },
}

impl Call {
    /// What is called.
    pub fn path(&self) -> &str {
        match self {
            Self::Function(path) | Self::FromStr(path) => path,
            Self::Pest { parser, .. }
            | Self::Lalrpop { parser, .. }
            | Self::Grmtools { parser, .. } => parser,
        }
    }

    /// The lines of a target's body, which has the text in `input`.
    pub fn body(&self, crashes_only: bool) -> Vec<String> {
        let (mut lines, call) = (self.preparation(), self.expression());
        if crashes_only {
            lines.push(format!("_ = std::hint::black_box({call});"));
            return lines;
        }
        lines.push(match self {
            Self::Pest { is_anchored: false, .. } => {
                format!("let accepted = {call}.is_ok_and(|pairs| pairs.as_str() == input.text());")
            }
            Self::Grmtools { has_value: true, .. } => {
                format!("let accepted = {call}.1.is_empty();")
            }
            Self::Grmtools { has_value: false, .. } => format!("let accepted = {call}.is_empty();"),
            _ => format!("let accepted = {call}.is_ok();"),
        });
        if let Self::Lalrpop { recovers: true, .. } = self {
            lines.push("// The parser may also succeed by recovering from an error.".to_owned());
            lines.push("input.assert_agrees(accepted && input.is_valid());".to_owned());
        } else {
            lines.push("input.assert_agrees(accepted);".to_owned());
        }
        lines
    }

    /// The regexes of a generated lexer are compiled once, and not for each input.
    fn preparation(&self) -> Vec<String> {
        let once = |name: &str, own_type: &str, maker: String| {
            vec![
                format!("static {name}: std::sync::LazyLock<{own_type}> ="),
                format!("    std::sync::LazyLock::new({maker});"),
            ]
        };
        match self {
            Self::Lalrpop { parser, .. } => once("PARSER", parser, format!("{parser}::new")),
            Self::Grmtools { lexer, .. } => {
                let definition = "lrlex::LRNonStreamingLexerDef<lrlex::DefaultLexerTypes>";
                let mut lines = once("LEXER", definition, format!("{lexer}::lexerdef"));
                lines.push("let lexer = LEXER.lexer(input.text());".to_owned());
                lines
            }
            _ => Vec::new(),
        }
    }

    fn expression(&self) -> String {
        match self {
            Self::Function(path) => format!("{path}(input.text())"),
            Self::FromStr(path) => format!("input.text().parse::<{path}>()"),
            Self::Pest { parser, rule, .. } => {
                format!("<{parser} as pest::Parser<_>>::parse({rule}, input.text())")
            }
            Self::Lalrpop { .. } => "PARSER.parse(input.text())".to_owned(),
            Self::Grmtools { parser, .. } => format!("{parser}::parse(&lexer)"),
        }
    }

    /// The crate that the body names besides the parser's. It has to be the parser's own release.
    pub fn runtime(&self) -> Option<&'static str> {
        match self {
            Self::Pest { .. } => Some("pest"),
            Self::Grmtools { .. } => Some("lrlex"),
            _ => None,
        }
    }
}
