//! The sentential forms of a derivation, and the arrows between them.

use crate::grammar::{Order, Symbol};
use crate::key::claim::grammar::symbols::{Cited, Grammar};
use crate::key::claim::outline::context::Context;
use crate::key::claim::outline::remark::without_remark;
use crate::key::document::block::Line;
use crate::key::text::{is_han, pattern};
use crate::key::words;

/// A sentential form, and the arrow that leads to it.
pub struct Form {
    pub line: usize,
    pub text: String,
    /// What the arrow is marked with: `*`, `lm`, `3`.
    pub mark: String,
    /// `None` if it holds something that is not a symbol.
    pub symbols: Option<Vec<Symbol>>,
    /// The one rule that a remark beside it names.
    pub cited: Option<Cited>,
}

impl Form {
    pub fn is_unread(&self) -> bool {
        self.symbols.is_none() && self.text != "…"
    }

    pub fn is_one_nonterminal(&self) -> bool {
        matches!(self.symbols.as_deref(), Some([Symbol::N(_)]))
    }

    /// Whether its arrow stands for any number of steps, or for a stated number.
    pub fn is_after_several_steps(&self) -> bool {
        self.mark.contains(['*', '+', '⁺']) || self.mark.contains(char::is_numeric)
    }

    /// Whether no word of it has more than one character that is no symbol.
    pub fn is_mistyped(&self, grammar: &Grammar) -> bool {
        self.text.split_whitespace().all(|word| {
            let foreign = word.chars().filter(|c| grammar.symbol(&c.to_string()).is_none());
            grammar.form(word).is_some() || (foreign.count() == 1 && !word.contains(['…', '^']))
        })
    }
}

pub struct Derivation {
    pub forms: Vec<Form>,
    /// Whether it goes from the sentence back to the start symbol.
    pub is_reversed: bool,
    pub order: Option<Order>,
}

/// The derivation that some lines are, if they are one in this grammar's symbols.
pub fn read(lines: &[Line], context: &Context, grammar: &Grammar) -> Option<Derivation> {
    let mut forms = forms(lines);
    for (at, form) in forms.iter_mut().enumerate() {
        form.symbols = read_form(&form.text, at == 0, grammar);
        if let [(_, cited)] = &grammar.rules_in(&form.text)[..]
            && !form.text.contains('|')
        {
            form.cited = Some(cited.clone());
        }
    }
    let [first, .., last] = &forms[..] else { return None };
    if forms.iter().filter(|form| form.is_unread()).count() * 2 >= forms.len() {
        return None;
    }
    let is_reversed = last.is_one_nonterminal()
        && !first.is_one_nonterminal()
        && (forms.len() > 2 || lines[0].text.contains('⇐'));
    if is_reversed {
        return Some(Derivation { forms, is_reversed, order: None });
    }
    let can_step = first.symbols.iter().flatten().any(|symbol| symbol.nonterminal().is_some());
    // One arrow alone may be an implication.
    let is_meant =
        forms.len() > 2 || first.is_one_nonterminal() || context.mentions(words::DERIVATION);
    let order = announced_order(&forms, context);
    (can_step && is_meant).then_some(Derivation { forms, is_reversed, order })
}

fn order(text: &str) -> Option<Order> {
    match (words::LEFTMOST.occur_in(text), words::RIGHTMOST.occur_in(text)) {
        (true, false) => Some(Order::Leftmost),
        (false, true) => Some(Order::Rightmost),
        _ => None,
    }
}

/// The order that a derivation is said to have: by a comment, its arrows, or the text before it.
fn announced_order(forms: &[Form], context: &Context) -> Option<Order> {
    let lead = context.lead.first().filter(|line| !words::NO_ORDER.occur_in(&line.text));
    let by_arrows = forms.iter().find_map(|form| order(&form.mark.replace(['_', '^'], " ")));
    (context.comments.order.or(by_arrows))
        .or_else(|| order(&forms[0].text))
        .or_else(|| order(&lead?.text))
}

fn forms(lines: &[Line]) -> Vec<Form> {
    let arrow = pattern!(r"[⇒⇐](?:[_^]\S*|(?:[lr]md?|[⁺*+]|[ₗᵣ]ₘ?)(?:\s|$))*");
    let (mut forms, mut mark) = (Vec::new(), String::new());
    for line in lines {
        let mut from = 0;
        for found in arrow.find_iter(&line.text).map(Some).chain([None]) {
            let text = line.text[from..found.map_or(line.text.len(), |found| found.start())].trim();
            if !text.is_empty() {
                forms.push(Form {
                    line: line.number,
                    text: text.to_owned(),
                    mark: std::mem::take(&mut mark),
                    symbols: None,
                    cited: None,
                });
            }
            if let Some(found) = found {
                (mark, from) = (found.as_str().trim()['⇒'.len_utf8()..].to_owned(), found.end());
            }
        }
    }
    forms
}

/// Whether arrows are a derivation by their looks, and not implications.
pub fn looks_like_one(lines: &[Line]) -> bool {
    let mut forms = forms(lines);
    for form in &mut forms {
        form.text = without_remark(&form.text).to_owned();
    }
    let [first, _, _, ..] = &forms[..] else { return false };
    let is_name = pattern!(r"(?:^|:\s*)(?:\p{Lu}\d?'*|<[^<>]+>)$").is_match(&first.text);
    let is_symbolic = |form: &Form| {
        !pattern!(r"\pL{5}|\p{Han}|=").is_match(&form.text) && words::kinds(&form.text).is_empty()
    };
    let is_form = first.text.len() < 12 && first.text.contains(char::is_uppercase);
    (is_name || (is_form && forms.iter().all(is_symbolic)))
        && !forms.iter().any(|form| form.text.contains(['α', 'β']))
}

/// Reads a form that may have prose before it, if it is the first, or a remark after it.
fn read_form(text: &str, is_first: bool, grammar: &Grammar) -> Option<Vec<Symbol>> {
    // A label that stands well apart is no part of the form, though it could be read as symbols.
    let label = pattern!(r"(?:\t|\s\s)\s*[(\[]\w{1,3}[)\]]$").find(text);
    let text = label.map_or(text, |label| &text[..label.start()]);
    let bare = without_remark(text);
    let remark = pattern!(format!(
        r"\s+(?:\(?{reason}\b|[(\[][rR]?\d+[)\]]$|\S+\s*→)|\t|\s\s|\p{{Han}}|[.,;]$|[.,;] \pL{{2}}|\)\p{{Han}}",
        reason = words::REASON
    ));
    let cuts = remark.find_iter(bare).map(|found| &bare[..found.start()]).take(8);
    let starts = bare
        .char_indices()
        .filter(|&(_, c)| is_first && (c == ':' || c == ' ' || is_han(c)))
        .map(|(at, c)| &bare[at + c.len_utf8()..]);
    let is_whole = |text: &&str| !text.trim().is_empty();
    [text, bare]
        .into_iter()
        .chain(cuts)
        .chain(starts.take(200))
        .filter(is_whole)
        .find_map(|text| grammar.form(text))
        // Indices may tell the occurrences of one symbol apart.
        .or_else(|| grammar.form(&pattern!(r"(\pL)\d").replace_all(bare, "$1")))
        .or_else(|| grammar.form(&grammar.with_tokens(bare)).filter(|_| !is_first))
}
