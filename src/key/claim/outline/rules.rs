//! Finds grammars: blocks of rules, tuples, and rules inside a sentence.

use rustc_hash::FxHashSet;

use super::context::{Context, grammar_name, lines};
use super::passage::announces_grammar;
use super::remark::without_remark;
use super::rule_block::AnnouncedRewrite;
use super::rule_block::{Alternative, RuleBlock};
use super::sets;
use crate::key::document::block::{Block, Line, Role};
use crate::key::text::{head_start, is_han, matching, pattern, split_unquoted, unquoted};
use crate::key::words;

/// The grammar that starts at the first block, and the number of blocks that it takes.
pub fn at(blocks: &[Block], context: &Context) -> Option<(RuleBlock, usize)> {
    let first = lines(blocks).next()?;
    let comments = &context.comments;
    let mut block = RuleBlock {
        line: first.number,
        start: comments.start.clone(),
        exact: comments.exact,
        rewrite: comments.rewrite,
        is_ebnf: context.mentions(words::EBNF),
        ..RuleBlock::default()
    };
    let (arrow, mut is_loose) = (weak_arrow(blocks), true);
    let (mut length, mut gap, mut heads) = (0, false, FxHashSet::default());
    for (at, line) in lines(blocks).enumerate() {
        if line.text.is_empty()
            || (line.role == Role::Code && pattern!(r"^(?://|#|/\*|%%|;$)").is_match(&line.text))
        {
            gap |= line.text.is_empty();
            if length == 0 {
                return None;
            }
            continue;
        }
        let text = arrow.map_or(line.text.clone(), |arrow| line.text.replacen(arrow, "→", 1));
        let before = block.alternatives.len();
        if pattern!(r"^%(?:start|token|terminals|symbols|left|right|nonassoc)\s").is_match(&text) {
            block.directives.push(text);
        } else if (at > 0 && line.role == Role::Heading) || !block.add_line(&text, line, context) {
            break;
        }
        if gap && before > 0 && !block.goes_on(before, &heads, is_loose) {
            block.alternatives.truncate(before);
            break;
        }
        is_loose &= gap || before == 0;
        heads.extend(block.alternatives[before..].iter().map(|rule| rule.head.clone()));
        for rule in block.alternatives.iter_mut().skip(before) {
            rule.line = line.number;
        }
        block.end_line = line.number;
        (length, gap) = (at + 1, false);
    }
    let introduced = || context.lead.first().filter(|line| line.number + 4 >= first.number);
    block.name = block.name.take().or_else(|| grammar_name(&introduced()?.text));
    block.is_introduced =
        introduced().is_some_and(|line| line.text.len() < 30 && announces_grammar(line));
    block.announced = AnnouncedRewrite::by(context);
    block.drop_punctuation();
    block.start = block.start.take().or_else(|| block.added_start());
    block.is_plausible().then_some((block, length))
}

/// `:`, `=` or `⇒`, where the lines ahead are rules with that for their arrow.
fn weak_arrow(blocks: &[Block]) -> Option<&'static str> {
    let run = || {
        lines(blocks).take(200).map(|line| line.text.as_str()).take_while(|text| !text.is_empty())
    };
    let first = pattern!(r"^(?:\(?\d+[.)]\s*)?(<[^<>]+>|\pL[\pL\pN_]*'*)\s*(:=|:|=|⇒)")
        .captures(run().next()?)?;
    let arrow = [":=", ":", "=", "⇒"].into_iter().find(|arrow| *arrow == &first[2])?;
    let single = run().all(|text| {
        !text.contains('→')
            && text.matches('⇒').count() <= usize::from(arrow == "⇒")
            && !text.starts_with('⇒')
    });
    let rules = || run().take_while(|text| text.starts_with(['|', ';']) || text.contains(arrow));
    let barred = rules().any(|text| text.contains('|') && !text.contains(['{', '^']));
    // Programs are often given their rules as `E=TR`, one alternative on each line.
    let is_compact = rules().count() > 2
        && rules().all(|text| pattern!(r"^\p{Lu}'?=[^\s={},]+$").is_match(without_remark(text)));
    if !single || !(barred || is_compact) {
        return None;
    }
    let heads: Vec<_> = rules()
        .filter_map(|text| text.split_once(arrow))
        .map(|(head, _)| {
            head.trim_start_matches(|c: char| c.is_numeric() || "(). ".contains(c)).trim()
        })
        .collect();
    let uses = rules()
        .filter_map(|text| text.split_once(arrow))
        .any(|(_, body)| heads.iter().any(|head| body.contains(head)));
    uses.then_some(arrow)
}

impl RuleBlock {
    /// Adds the rules of a line, and tells whether it has any.
    fn add_line(&mut self, text: &str, line: &Line, context: &Context) -> bool {
        let text = if self.exact { text } else { without_remark(text) };
        if text.contains('⇒') || (!self.exact && sets::has_call(text)) {
            return false;
        }
        let set_name =
            pattern!(r"^[PR]\s*[:=]\s*(\(?\d)").captures(text).and_then(|found| found.get(1));
        let (number, rest) = numbered(&text[set_name.map_or(0, |number| number.start())..]);
        let is_open =
            self.alternatives.last().is_some_and(|last| last.continues && last.body.is_empty());
        if let Some(head) = self.alternatives.last().map(|last| last.head.clone()) {
            let derives =
                context.lead.first().is_some_and(|line| words::DERIVATION.occur_in(&line.text))
                    && !words::GRAMMAR.occur_in(&context.lead[0].text);
            let body =
                rest.strip_prefix('|').or_else(|| rest.strip_prefix('→').filter(|_| !derives));
            if let Some(body) = body.or((is_open && !rest.contains('→')).then_some(rest)) {
                self.alternatives.truncate(self.alternatives.len() - usize::from(is_open));
                self.add_rule(&head, body, number, true);
                return true;
            }
        }
        let Some(arrow) = unquoted(rest, '→').next() else { return self.add_to_body(text, line) };
        let Some(start) = head_start(&rest[..arrow]) else { return false };
        let prefix = rest[..start].trim();
        let is_first = self.alternatives.is_empty();
        if pattern!(r"^(?:\(?(?:[a-z]|[ivx]+)[.)]\s*)?[!#.]*\s*(?:[PR]\s*[:=]?)?$").is_match(prefix)
        {
            self.add_rules(&rest[start..], number)
        } else if !is_first {
            false
        } else if let Some(tuple) = prefix.strip_suffix('{') {
            self.name = grammar_name(tuple);
            let open = rest[..start].rfind('{').unwrap_or(0);
            let close = matching(&rest[open..], '{', '}').map_or(rest.len(), |close| open + close);
            self.read_tuple(&format!("{tuple} {}", &rest[close..]));
            self.add_rules(rest.get(start..close).unwrap_or(""), None)
        } else if words::GRAMMAR.occur_in(prefix)
            || (line.role == Role::Heading && rest[arrow..].contains('|'))
            || pattern!(r"(?-u:\b)G\d*'*(?:\[\w+\])?\s*[:=]$").is_match(prefix)
        {
            self.name = grammar_name(prefix);
            self.inline = !prefix.ends_with([':', '=']);
            let spans: Vec<_> =
                line.spans.iter().filter(|span| span.contains('→')).map(String::as_str).collect();
            let sentence = pattern!(format!(
                r"\p{{Han}}{{3}}|\.\s+\p{{Lu}}\p{{Ll}}|,?\s+(?:{which}|{are})\s|, \p{{Ll}}{{4,}} \p{{Ll}}+ \p{{Ll}}",
                which = words::WHICH,
                are = words::ARE
            ))
            .find(&rest[arrow..]);
            let plain = &rest[start..sentence.map_or(rest.len(), |found| arrow + found.start())];
            self.add_rules(
                &if spans.is_empty() || line.spans.len() > 2 * spans.len() + 1 {
                    plain.to_owned()
                } else {
                    spans.join("\t")
                },
                None,
            )
        } else {
            false
        }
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
        let bodies = format!(" {bodies}").replace(" || ", " '||' ");
        for body in split_unquoted(&bodies, '|') {
            let trailing = pattern!(r"^(.*\S)\s+(?:\((\d{1,4})\)|\[(\d{1,4})\])\s*$")
                .captures(body)
                .filter(|_| !self.exact);
            let (body, own) = trailing.map_or((body, None), |found| {
                let [body, digits] = found.extract().1;
                (body, digits.parse().ok())
            });
            let leading = pattern!(r"^\s*\((\d{1,4})\)\s+(\S.*)$")
                .captures(body)
                .filter(|_| continues && !self.exact);
            let (body, own) = leading.map_or((body, own), |found| {
                let [digits, body] = found.extract().1;
                (body, digits.parse().ok())
            });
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
