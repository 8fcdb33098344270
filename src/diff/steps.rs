//! The steps of a comparison from one start symbol.

use std::sync::Arc;

use super::alphabet::Alphabet;
use super::changes::{self, Leads, Open};
use super::comparison::Comparison;
use super::edits::{Edits, embeds};
use super::lexers::decides_nothing;
use super::matching::Matching;
use super::options::{Options, Scope};
use super::outcome::{Doubt, Proof};
use super::pair::Pair;
use super::search::{self, Difference};
use super::side::{Both, Side};
use super::terminals::Rename;
use super::{characters, code, parsers, proof};
use crate::base::diagnostic::Result;
use crate::grammar::Terminal;
use crate::parser::Tables;

/// How far the rules are compared by their tokens' names, where no text differs.
const NAMED_LENGTH: usize = 10;

/// What is proved, as far as nothing is in doubt.
pub struct Proved {
    /// For each side, that the other accepts all its texts.
    pub inclusion: Both<bool>,
    pub has_same_trees: bool,
}

/// What the rules over the shared terminals show.
struct Rules {
    is_included: Both<bool>,
    has_difference: bool,
    open: Both<Open>,
}

/// The comparison has no verdict yet.
pub fn compare(
    tables: Both<Arc<Tables>>,
    renames: &[Rename],
    options: &Options,
) -> Result<(Comparison, Proved)> {
    let mut pair = Pair::new(tables, renames, options)?;
    let mut out =
        Comparison::new(options.max_length, matches!(pair.alphabet, Alphabet::Characters(_)));
    out.notes = std::mem::take(&mut pair.notes);
    out.doubts.extend(pair.lexers.iter().flat_map(|lexers| lexers.doubts.clone()));
    let matching = Matching::new(&pair.languages);
    let mut rules = compare_rules(&mut pair, &matching, options, &mut out)?;
    if let Some(proof) = prove_as_characters(&pair, &rules, &out) {
        out.proof = Some(proof);
        rules.is_included = Both::each(|_| true);
        rules.open = Both::default();
    }
    let parsers = match options.scope >= Scope::Behaviour {
        true => parsers::compare(&mut pair, &matching, options, &mut out)?,
        false => parsers::Proved::by_rules(),
    };
    let mut inclusion = Both::each(|side| {
        rules.is_included[side] && parsers.keeps_derived[side] || parsers.keeps_all[side]
    });
    for side in Side::BOTH {
        let open = std::mem::take(&mut rules.open[side]);
        if out.has_changes(side) {
            // A loss that is listed says more than a loss that may be.
            out.doubts.retain(|doubt| doubt.only_in != Some(side));
            continue;
        }
        out.doubts.extend(open.doubt);
        if let Some(shared) = open.unconfirmed {
            let what = only_by_rules(&mut pair, side, &shared);
            match inclusion[side] {
                true => out.notes.push(what),
                false => out.doubts.push(Doubt::of(side, what)),
            }
        }
    }
    if options.scope >= Scope::Text {
        let code = code::compare(&pair, &matching, !rules.has_difference);
        out.doubts.extend(code.doubts);
        inclusion =
            Both::each(|side| inclusion[side] && code.keeps_proof[side] && !pair.ignores_space);
    }
    if out.proof.is_none() && inclusion.all(|&it| it) {
        out.proof = Some(Proof::Lockstep);
    }
    add_remarks(&mut pair, renames, options, &mut out)?;
    Ok((out, Proved { inclusion, has_same_trees: parsers.has_same_trees && !pair.ignores_space }))
}

fn compare_rules(
    pair: &mut Pair,
    matching: &Matching,
    options: &Options,
    out: &mut Comparison,
) -> Result<Rules> {
    out.proof = proof::at_a_glance(&pair.languages, matching).filter(|_| pair.is_exact);
    let lexers_differ = pair.lexers.as_ref().is_some_and(|lexers| !lexers.is_same);
    if out.proof.is_some() && !lexers_differ {
        return Ok(Rules {
            is_included: Both::each(|_| true),
            has_difference: false,
            open: Both::default(),
        });
    }
    let edits = Both::each(|side| Edits::new(&pair.languages, matching, side));
    let mut is_included = Both::each(|side| {
        pair.is_exact && (matching.is_included(side) || embeds(&pair.languages, &edits[side], side))
    });
    let mut shortest = Both::<Option<Difference>>::default();
    if out.proof.is_none() {
        shortest = search::compare_rules(pair, matching, is_included, options, out)?;
    }
    if out.proof.is_some() {
        is_included = Both::each(|_| true);
    }
    let (has_difference, mut open) = (shortest.any(Option::is_some), Both::default());
    for side in Side::BOTH {
        let leads = Leads {
            side,
            edits: &edits[side],
            may_differ: !is_included[side],
            shortest: shortest[side].take(),
        };
        open[side] = changes::changes(pair, matching, leads, options.seed, out)?;
    }
    Ok(Rules { is_included, has_difference, open })
}

/// A proof for grammars that cut the same texts into other tokens, as `'<' '='` and `'<='` do.
fn prove_as_characters(pair: &Pair, rules: &Rules, out: &Comparison) -> Option<Proof> {
    let lexers = pair.lexers.as_ref()?;
    let is_open = rules.open.any(|open| open.doubt.is_some() || open.unconfirmed.is_some());
    // Parsers and code would have to be compared across the other cuts too.
    let is_plain = |&side: &Side| {
        let cfg = &lexers.cfgs[side];
        cfg.ignored().code.is_empty()
            && !lexers.is_name[side].values().any(|&is_name| is_name)
            && decides_nothing(cfg)
    };
    if !is_open || !out.changes.is_empty() || pair.is_resolved || !Side::BOTH.iter().all(is_plain) {
        return None;
    }
    let languages = characters::written_out(Both::each(|side| &lexers.cfgs[side]));
    let matching = Matching::new(&languages);
    proof::at_a_glance(&languages, &matching)
        .or_else(|| proof::search(&languages, &matching, &pair.limits()))
}

fn only_by_rules(pair: &mut Pair, side: Side, shared: &[Terminal]) -> String {
    let tokens = pair.translate(side, shared).0;
    let why = match pair.passes(side, &tokens) {
        Some(false) => "their parser rejects it",
        _ => "no text of it was found that tells the grammars apart",
    };
    let (name, sentence) = (side.name(), pair.cfg(side).show_tokens(&tokens));
    format!("only the rules differ: just the {name} ones derive {sentence}, and {why}")
}

fn add_remarks(
    pair: &mut Pair,
    renames: &[Rename],
    options: &Options,
    out: &mut Comparison,
) -> Result<()> {
    out.own_tokens = Both::each(|side| pair.own_tokens(side));
    if let (&[old], &[new]) = (&out.own_tokens.old[..], &out.own_tokens.new[..]) {
        let tokens = Both { old, new };
        let is_name =
            |&side: &Side| pair.lexers.as_ref().is_none_or(|it| it.is_name[side][tokens[side]]);
        let is_shown =
            |&side: &Side| out.only_in(side).any(|it| it.sentence.tokens.contains(&tokens[side]));
        out.likely_rename =
            Side::BOTH.iter().all(|side| is_name(side) && is_shown(side)).then_some(tokens);
    }
    if pair.lexers.is_none() || !out.changes.is_empty() || !out.doubts.is_empty() {
        return Ok(());
    }
    let is_emptied = |&side: &Side| {
        pair.languages[side].rule_count() == 0 && pair.tables[side].language().rule_count() > 0
    };
    if Side::BOTH.iter().all(is_emptied) {
        let what = "no sentence of either grammar has a text, so nothing was compared";
        out.doubts.push(Doubt::of_both(what.to_owned()));
    } else if !pair.has_classes_by_name() {
        let options = Options { scope: Scope::Rules, max_length: NAMED_LENGTH, seed: options.seed };
        let mut named = Pair::new(pair.tables.clone(), renames, &options)?;
        let (matching, mut scratch) = (Matching::new(&named.languages), Comparison::new(0, false));
        if !matching.is_none() {
            let found = search::compare_rules(
                &mut named,
                &matching,
                Both::default(),
                &options,
                &mut scratch,
            )?;
            if let Some((side, found)) =
                Side::BOTH.into_iter().find_map(|side| Some((side, found[side].as_ref()?)))
            {
                let tokens = named.translate(side, &found.sentence).0;
                out.notes.push(format!(
                    "only the rules differ, and not the text: by the names of tokens, just the {} ones derive {}",
                    side.name(),
                    pair.cfg(side).show_tokens(&tokens)
                ));
            }
        }
    }
    Ok(())
}
