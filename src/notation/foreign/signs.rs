//! What shows that a text is in a notation that is not read, or keeps to a part that is.

/// A text, and its trimmed lines without comments and with nothing inside their quotes.
pub struct Code<'a> {
    text: &'a str,
    lines: Vec<String>,
}

impl<'a> Code<'a> {
    pub fn new(text: &'a str) -> Self {
        let (mut lines, mut awaited) = (Vec::new(), None);
        for line in text.lines().map(str::trim) {
            let comments = [("/*", "*/"), ("(*", "*)")];
            awaited = awaited.or(comments.into_iter().find(|(open, _)| line.starts_with(open)));
            if let Some((_, close)) = awaited {
                awaited = awaited.filter(|_| !line.contains(close));
            } else if !line.is_empty() && !line.starts_with(['#', ';']) && !line.starts_with("//") {
                lines.push(without_strings(line));
            }
        }
        Self { text, lines }
    }

    pub fn has(&self, mark: &str) -> bool {
        self.lines.iter().any(|line| line.contains(mark))
    }

    /// Whether a line starts with this.
    pub fn has_line(&self, start: &str) -> bool {
        self.lines.iter().any(|line| line.starts_with(start))
    }

    /// The name and the body of each line that starts with a name and this arrow.
    fn rules(&self, arrow: &'static str) -> impl Iterator<Item = (&str, &str)> {
        self.lines.iter().filter_map(move |line| {
            let rest = line.trim_start_matches(|c: char| c.is_alphanumeric() || "_-".contains(c));
            let name = Some(&line[..line.len() - rest.len()]).filter(|name| !name.is_empty())?;
            Some((name, rest.trim_start().strip_prefix(arrow)?.trim_start()))
        })
    }
}

fn without_strings(line: &str) -> String {
    let (mut code, mut characters) = (String::new(), line.chars());
    while let Some(c) = characters.next() {
        if c == '/' && characters.as_str().starts_with('/') {
            break;
        }
        code.push(c);
        if c == '"' {
            while let Some(inner) = characters.next().filter(|&inner| inner != '"') {
                if inner == '\\' {
                    characters.next();
                }
            }
        }
    }
    code.trim_end().to_owned()
}

pub fn tree_sitter(code: &Code<'_>) -> bool {
    let is_exported = code.has("module.exports") || code.has("export default");
    (is_exported && code.has("grammar(")) || code.text.contains("\"type\": \"SYMBOL\"")
}

/// Every rule is `name = { … }`, without the `;` or `.` that would end it in ISO's EBNF.
pub fn pest(code: &Code<'_>) -> bool {
    let is_braced = |(_, body): (_, &str)| {
        body.is_empty() || body.trim_start_matches(['_', '@', '$', '!', ' ']).starts_with('{')
    };
    code.rules("=").next().is_some()
        && code.rules("=").all(is_braced)
        && code.lines.last().is_some_and(|last| last.ends_with('}'))
        && ["\"", "~", ".."].iter().any(|mark| code.has(mark))
        && !["->", "→", "::="].iter().any(|arrow| code.has(arrow))
}

pub fn lark(code: &Code<'_>) -> bool {
    let is_pattern = |(name, body): (&str, &str)| {
        !name.contains(char::is_lowercase)
            && body.len() > 3
            && body.starts_with('/')
            && body.ends_with('/')
            && !body.starts_with("/*")
    };
    let is_inlined = |line: &String| {
        line.strip_prefix('?')
            .is_some_and(|rest| rest.starts_with(char::is_lowercase) && rest.contains(':'))
    };
    let has_start = code.rules(":").any(|(name, _)| name == "start");
    !code.has_line("%%")
        && (["%import ", "%ignore ", "%declare "].iter().any(|directive| code.has_line(directive))
            || code.lines.first().is_some_and(is_inlined)
            || (has_start
                && (code.rules(":").any(is_pattern) || code.lines.iter().any(is_inlined))))
}

pub fn nearley(code: &Code<'_>) -> bool {
    ["@builtin ", "@include ", "@{%", "@lexer ", "@preprocessor "]
        .iter()
        .any(|start| code.has_line(start))
        || code.has("\":+")
        || code.has("]:+")
        || code
            .lines
            .iter()
            .any(|line| line.contains("{% id %}") || (line.contains("{%") && line.contains("d[")))
}

pub fn jison(code: &Code<'_>) -> bool {
    code.has_line("/lex") || (code.has_line("%ebnf") && code.has_line("%%"))
}

pub fn menhir(code: &Code<'_>) -> bool {
    code.has_line("%%")
        && ["%inline ", "%public ", "%start <"].iter().any(|start| code.has_line(start))
}

/// A bar before a rule's first alternative makes an empty one in yacc, and none in Menhir.
pub fn menhir_is_yacc(code: &Code<'_>) -> bool {
    let squeezed: String = code.lines.iter().flat_map(|line| line.split_whitespace()).collect();
    !squeezed.contains(":|") && !code.has("%inline") && !code.has("%public")
}

pub fn lemon(code: &Code<'_>) -> bool {
    let directives = [
        "%token_type",
        "%include",
        "%name ",
        "%syntax_error",
        "%extra_argument",
        "%token_prefix",
        "%start_symbol",
    ];
    let ends_with_stop = |line: &String| {
        ["%left ", "%right ", "%nonassoc "].iter().any(|start| line.starts_with(start))
            && line.strip_suffix('.').is_some_and(|rest| rest.ends_with(char::is_uppercase))
    };
    let has_action = |line: &String| line.contains(") ::=") && line.contains(". {");
    code.has("::=")
        && !code.has_line("%%")
        && (directives.iter().any(|start| code.has_line(start))
            || code.lines.iter().any(|line| ends_with_stop(line) || has_action(line)))
}

pub fn lemon_is_textbook(code: &Code<'_>) -> bool {
    !["%", "{", "(", "[", "|"].iter().any(|mark| code.has(mark)) && code.rules("::=").count() > 1
}

pub fn gbnf(code: &Code<'_>) -> bool {
    let has_escape = ["\\n", "\\t", "\\\""].iter().any(|escape| code.text.contains(escape));
    let has_operator =
        ["[^", "-9]", "-z]", "]+", "]*", ")*", ")+", ")?", "\"?"].iter().any(|mark| code.has(mark));
    has_escape
        && has_operator
        && code.rules("::=").any(|(name, _)| name == "root")
        && !code.has_line("%")
}

/// EBNF has no counts, and of GBNF's escapes only the code points and the backslash in a class.
pub fn gbnf_is_ebnf(code: &Code<'_>) -> bool {
    let (mut closer, mut characters) = (None, code.text.chars());
    while let Some(c) = characters.next() {
        match (closer, c) {
            (Some(']'), '\\') if characters.next().is_some_and(|next| "xuU\\".contains(next)) => {}
            (Some(']' | '"'), '\\') | (None, '{' | '<' | '.') => return false,
            (Some(own), _) if own == c => closer = None,
            (None, '"') => closer = Some('"'),
            (None, '[') => closer = Some(']'),
            (None, '#') => closer = Some('\n'),
            _ => {}
        }
    }
    true
}

/// Ford's arrow, or the actions of PEG.js.
pub fn peg(code: &Code<'_>) -> bool {
    let count = |arrow| code.rules(arrow).count();
    let has_own_arrows =
        ["->", "→", "::=", "%%"].iter().any(|arrow| code.has(arrow)) || count(":") > 0;
    !has_own_arrows
        && (count("<-") + count("←") > 0
            || (code.has("{ return ") && (count("=") > 0 || code.has_line("="))))
}
