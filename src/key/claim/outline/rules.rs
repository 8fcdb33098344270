//! Finds the lines of a block of rules.

use rustc_hash::FxHashSet;

use super::context::{Context, grammar_name, lines};
use super::passage::announces_grammar;
use super::remark::without_remark;
use super::rule_block::{AnnouncedRewrite, RuleBlock};
use crate::key::document::block::{Block, Role};
use crate::key::text::pattern;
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
        let text = arrow.map_or(line.text.clone(), |arrow| with_arrow(&line.text, arrow));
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
    // A blank line ends a paragraph, but not a block of code.
    let run = || {
        let ahead = lines(blocks)
            .take(200)
            .take_while(|line| !line.text.is_empty() || line.role == Role::Code);
        ahead.map(|line| without_label(&line.text)).filter(|text| !text.is_empty())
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

/// A rule without a label such as `p1:`, whose colon is no arrow.
fn without_label(text: &str) -> &str {
    let found = pattern!(r"^[pPrR]\d+:\s+(\|.*|\S+\s*[:=⇒].*)").captures(text);
    found.map_or(text, |found| found.extract::<1>().1[0])
}

/// A line with `→` for its weak arrow. One that starts with a bar has none.
fn with_arrow(text: &str, arrow: &str) -> String {
    let rule = without_label(text);
    let label = &text[..text.len() - rule.len()];
    let count = usize::from(!rule.starts_with('|'));
    format!("{label}{}", rule.replacen(arrow, "→", count))
}
