//! Reads the rules of one line: bare, in a tuple, or inside a sentence.

use super::context::{Context, grammar_name};
use super::remark::without_remark;
use super::rule_block::{Alternative, RuleBlock};
use super::sets;
use crate::key::document::block::{Line, Role};
use crate::key::text::{head_start, is_han, matching, pattern, split_unquoted, unquoted};
use crate::key::words;

impl RuleBlock {
    /// Adds the rules of a line, and tells whether it has any.
    pub(super) fn add_line(&mut self, text: &str, line: &Line, context: &Context) -> bool {
        let text = if self.exact { text } else { without_remark(text) };
        if text.contains('⇒') || (!self.exact && sets::has_call(text)) {
            return false;
        }
        let (number, rest) = numbered(text);
        if self.add_alternatives(rest, number, context) {
            return true;
        }
        let Some(arrow) = unquoted(rest, '→').next() else { return self.add_to_body(text, line) };
        let Some(start) = head_start(&rest[..arrow]) else { return false };
        let label = pattern!(r"^(?:\(?(?:[a-z]|[ivx]+)[.)]\s*)?[!#.]*\s*(?:[PR]\s*[:=]?)?$");
        let prefix = rest[..start].trim();
        if label.is_match(prefix) {
            self.add_rules(&rest[start..], number)
        } else if !self.alternatives.is_empty() {
            false
        } else if prefix.ends_with('{') {
            self.add_tuple(rest, start)
        } else {
            self.add_sentence(prefix, &rest[start..], line)
        }
    }

    /// Adds a line that goes on with the rule above: after a bar, or after an arrow without a head.
    fn add_alternatives(&mut self, text: &str, number: Option<usize>, context: &Context) -> bool {
        let Some(last) = self.alternatives.last() else { return false };
        let (head, ends_in_bar) = (last.head.clone(), last.continues && last.body.is_empty());
        let is_derivation = context.lead.first().is_some_and(|line| {
            words::DERIVATION.occur_in(&line.text) && !words::GRAMMAR.occur_in(&line.text)
        });
        let bodies = match text.strip_prefix(['|', '→']) {
            Some(bodies) if text.starts_with('|') || !is_derivation => bodies,
            None if ends_in_bar && !text.contains('→') => text,
            _ => return false,
        };
        if ends_in_bar {
            self.alternatives.pop();
        }
        self.add_rule(&head, bodies, number, true);
        true
    }

    /// Adds the rules in the braces of `G = (N, T, S, {S → a, …})`, whose first head is at `start`.
    fn add_tuple(&mut self, text: &str, start: usize) -> bool {
        let open = text[..start].rfind('{').unwrap_or(0);
        let close = matching(&text[open..], '{', '}').map_or(text.len(), |close| open + close);
        self.name = grammar_name(&text[..open]);
        self.read_tuple(&format!("{} {}", &text[..open], &text[close..]));
        self.add_rules(text.get(start..close).unwrap_or(""), None)
    }

    /// Adds the rules that follow some words, if those call them a grammar.
    fn add_sentence(&mut self, prefix: &str, rules: &str, line: &Line) -> bool {
        let is_grammar = words::GRAMMAR.occur_in(prefix)
            || (line.role == Role::Heading && rules.contains('|'))
            || pattern!(r"(?-u:\b)G\d*'*(?:\[\w+\])?\s*[:=]$").is_match(prefix);
        if !is_grammar {
            return false;
        }
        self.name = grammar_name(prefix);
        self.inline = !prefix.ends_with([':', '=']);
        let spans: Vec<_> =
            line.spans.iter().filter(|span| span.contains('→')).map(String::as_str).collect();
        if !spans.is_empty() && line.spans.len() <= 2 * spans.len() + 1 {
            return self.add_rules(&spans.join("\t"), None);
        }
        let prose = pattern!(format!(
            r"\p{{Han}}{{3}}|\.\s+\p{{Lu}}\p{{Ll}}|,?\s+(?:{which}|{are})\s|, \p{{Ll}}{{4,}} \p{{Ll}}+ \p{{Ll}}",
            which = words::WHICH,
            are = words::ARE.as_written()
        ));
        let end = prose
            .find_at(rules, rules.find('→').unwrap_or(0))
            .map_or(rules.len(), |found| found.start());
        self.add_rules(&rules[..end], None)
    }

    /// Adds a line of code that holds only bracketed, quoted or capital symbols to the rule above.
    fn add_to_body(&mut self, text: &str, line: &Line) -> bool {
        let symbols =
            pattern!(r#"^(?:(?:<[^<>]+>|"[^"]+"|'[^']+'|[\p{Lu}_]{2,}|[|()\[\]{}*+?])\s*)+$"#);
        let is_next = line.role == Role::Code && line.number == self.end_line + 1;
        let Some(last) = self.alternatives.pop_if(|last| {
            is_next
                && symbols.is_match(text)
                && (last.head.starts_with('<') || last.body.contains('"'))
        }) else {
            return false;
        };
        self.add_rule(&last.head, &format!("{} {text}", last.body), last.number, last.continues);
        true
    }

    /// Takes the symbols and the start from the parts of `({a, b}, {S, A}, S, …)`.
    fn read_tuple(&mut self, text: &str) {
        let set = pattern!(r"\{([^{}]*)\}");
        let members =
            set.captures_iter(text).flat_map(|found| found.extract::<1>().1[0].split(','));
        self.symbols =
            members.map(|name| name.trim().to_owned()).filter(|name| !name.is_empty()).collect();
        let bare = set.replace_all(text, "");
        let mut parts =
            bare.split(',').skip(1).map(|part| part.trim_matches([' ', ')', '>', '}', '.']));
        let start = parts.find(|part| self.symbols.iter().any(|symbol| symbol == part));
        self.start = self.start.take().or(start.map(str::to_owned));
    }

    /// Adds the rules of a text that starts with a head.
    fn add_rules(&mut self, text: &str, mut number: Option<usize>) -> bool {
        let separator = pattern!(format!(
            r"(?:[,;]\s*(?:and\s+)?|\t\s*|\s\s+|\s{and}\s+|\s*\p{{Han}}+\s*)(?:\(?(\d{{1,4}})[.):]\s*)?$|\s\((\d{{1,4}})\)\s*$|\s(\d{{1,4}})[.)]\s+$",
            and = words::AND
        ));
        let arrows: Vec<_> = unquoted(text, '→').collect();
        let Some(&first) = arrows.first() else { return false };
        let (mut head, mut from, mut rules) =
            (text[..first].trim(), first + '→'.len_utf8(), Vec::new());
        for &arrow in &arrows[1..] {
            let before = &text[from..arrow];
            let next = head_start(before)
                .and_then(|start| Some((start, separator.captures(&before[..start])?)));
            match next {
                Some((start, found)) => {
                    rules.push((head, &before[..found.get_match().start()], number));
                    number = found
                        .iter()
                        .skip(1)
                        .flatten()
                        .next()
                        .and_then(|digits| digits.as_str().parse().ok());
                    (head, from) = (before[start..].trim(), arrow + '→'.len_utf8());
                }
                // An arrow between types is a terminal. A chain of them is a derivation.
                None if text.contains('|') => {}
                None => return false,
            }
        }
        rules.push((head, &text[from..], number));
        rules.into_iter().for_each(|(head, body, number)| self.add_rule(head, body, number, false));
        true
    }

    fn add_rule(
        &mut self,
        head: &str,
        bodies: &str,
        mut number: Option<usize>,
        mut continues: bool,
    ) {
        let prose = bodies.char_indices().find(|&(at, c)| {
            is_han(c) && !words::EMPTY.is(bodies[at..].split(['|', ' ']).next().unwrap_or(""))
        });
        let bodies = prose
            .filter(|_| !head.contains(is_han) && !head.starts_with('<') && !self.exact)
            .map_or(bodies, |(at, _)| &bodies[..at]);
        let bodies = format!(" {bodies}").replace(" || ", " '||' ").replace(" | | | ", " | '|' | ");
        for body in split_unquoted(&bodies, '|') {
            let (body, own) =
                if self.exact { (body, None) } else { without_number(body, continues) };
            let number = own.or(number.take());
            self.alternatives.push(Alternative {
                line: self.line,
                head: head.to_owned(),
                body: body.trim().to_owned(),
                number,
                continues,
            });
            continues = true;
        }
    }
}

/// The number with which a rule starts, and the rest.
fn numbered(text: &str) -> (Option<usize>, &str) {
    let after_set_name = pattern!(r"^[PR]\s*[:=]\s*(\(?\d.*)").captures(text);
    let text = after_set_name.map_or(text, |found| found.extract::<1>().1[0]);
    let number = pattern!(format!(
        r"^(?:[(\[]\s*[rRpP]?(\d{{1,6}})\s*[)\]][.:]?|(?:{rule} ?|[rRpP#])?(\d{{1,6}})(?:\s*[.):]+|\s*-\s|\s))\s*([^\s].*)$",
        rule = words::RULE
    ));
    match number.captures(text).map(|found| found.extract().1) {
        // `P1 → a` has a head, and `1 → a` no rule.
        Some([digits, rest])
            if !(rest.starts_with('→') && text.starts_with(char::is_alphabetic)) =>
        {
            (digits.parse().ok(), rest)
        }
        _ => (None, text),
    }
}

/// An alternative and its number, which stands after it, or before it if it follows a bar.
fn without_number(body: &str, follows_bar: bool) -> (&str, Option<usize>) {
    let (mut body, mut number) = (body, None);
    if let Some(found) = pattern!(r"^(.*\S)\s+(?:\((\d{1,4})\)|\[(\d{1,4})\])\s*$").captures(body) {
        let [rest, digits] = found.extract().1;
        (body, number) = (rest, digits.parse().ok());
    }
    if follows_bar && let Some(found) = pattern!(r"^\s*\((\d{1,4})\)\s+(\S.*)$").captures(body) {
        let [digits, rest] = found.extract().1;
        (body, number) = (rest, digits.parse().ok());
    }
    (body, number)
}
