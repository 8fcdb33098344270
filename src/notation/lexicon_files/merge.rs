//! Puts new lexical rules among those that there are. Their order decides ties.

use rustc_hash::FxHashSet;

use super::modes;
use crate::base::choices::Plainest;
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Mode, Provenance};
use crate::grammar::pattern::Pattern;
use crate::lexer::{Dfa, PatternSampler, PatternSearch};

/// A rule for several modes.
pub struct Line {
    pub rule: LexRule,
    pub modes: Vec<Mode>,
    /// It takes the place of the declared rules with its effect, and not just of the implied ones.
    pub replaces: bool,
}

impl Line {
    fn rules(&self) -> impl Iterator<Item = LexRule> + '_ {
        self.modes.iter().map(|&mode| LexRule { mode, ..self.rule.clone() })
    }
}

/// Whether a pattern is a literal, perhaps in any case, and so wins a tie with a name's pattern.
fn is_word(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Literal(_) => true,
        Pattern::Sequence(parts) => {
            parts.iter().all(|part| is_word(part) || matches!(part, Pattern::Class(_)))
        }
        Pattern::Choice(options) => options.iter().all(is_word),
        _ => false,
    }
}

/// A shortest text of a pattern, if it calls no fragment.
fn plainest(pattern: &Pattern) -> Option<String> {
    fn calls(pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(calls),
            Pattern::Repeat { body, .. } => calls(body),
            other => matches!(other, Pattern::Call(_)),
        }
    }
    (!calls(pattern)).then(|| PatternSampler::new(pattern.clone()).draw(&mut Plainest))
}

/// The index of the rule that wins on a whole text.
fn winner(dfa: &mut Dfa, mode: Mode, text: &str) -> Option<usize> {
    let start = dfa.start(mode);
    let state = dfa.run(start, text);
    dfa.accepted(state)
}

/// A flex file says all that there is to say, but for the tokens that earlier lines spell and it does not.
pub fn take_scanner(lexicon: &mut Lexicon, scanner: Lexicon, is_yacc: bool) {
    let (spelled, earlier) = (scanner.spelled(), std::mem::replace(lexicon, scanner));
    lexicon.stand_ins = earlier.stand_ins;
    lexicon.indentation = earlier.indentation;
    // A yacc grammar's literals and aliases are only what its scanner makes of them.
    let is_told = |rule: &LexRule| {
        rule.provenance == Provenance::Declared
            || (rule.provenance == Provenance::Implied && !is_yacc)
    };
    let is_wanted = |rule: &LexRule| {
        let is_simple = rule.mode == Mode::default() && rule.changes.is_empty() && rule.is_plain();
        is_simple && is_told(rule) && rule.token().is_some_and(|token| !spelled.contains(&token))
    };
    let modes = modes::named(lexicon, &[]);
    let line = |rule| Line { rule, modes: modes.clone(), replaces: false };
    add_to_scanner(lexicon, earlier.rules.into_iter().filter(is_wanted).map(line).collect());
}

/// Adds the words of a keyword table, unless a scanner has a rule for just that word.
pub fn add_words(lexicon: &mut Lexicon, mut words: Vec<LexRule>) {
    let modes = modes::named(lexicon, &[]);
    if lexicon.is_scanner && !words.is_empty() {
        let (mut dfa, spelled) = (Dfa::new(lexicon), lexicon.spelled());
        words.retain(|word| {
            let text = plainest(&word.pattern).unwrap_or_default();
            let mut winners = modes.iter().filter_map(|&mode| winner(&mut dfa, mode, &text));
            let has_own_rule = winners.any(|index| is_word(&lexicon.rules[index].pattern));
            !has_own_rule && word.token().is_none_or(|token| !spelled.contains(&token))
        });
    }
    let line = |rule| Line { rule, modes: modes.clone(), replaces: !lexicon.is_scanner };
    let lines = words.into_iter().map(line).collect();
    add_lines(lexicon, lines, false);
}

/// Puts some lines in the place of the rules that spelled the same tokens so far.
pub fn add_lines(lexicon: &mut Lexicon, lines: Vec<Line>, skips_nothing: bool) {
    if lexicon.is_scanner {
        retire(lexicon, &lines, skips_nothing);
        return add_to_scanner(lexicon, lines);
    }
    let effects = |line: &Line| line.rule.effect;
    let mut replaced: FxHashSet<_> =
        lines.iter().filter(|line| line.replaces).map(effects).collect();
    replaced.remove(&Effect::Reject);
    if skips_nothing {
        replaced.insert(Effect::Skip);
    }
    let spelled: FxHashSet<_> = lines.iter().filter_map(|line| line.rule.token()).collect();
    let stays = |rule: &LexRule| {
        let is_default = rule.provenance != Provenance::Declared;
        let is_respelled = is_default && rule.token().is_some_and(|it| spelled.contains(&it));
        !is_respelled && !replaced.contains(&rule.effect)
    };
    let kept = std::mem::take(&mut lexicon.rules).into_iter().filter(stays);
    let (literals, others): (Vec<_>, Vec<_>) = kept.partition(|rule| is_word(&rule.pattern));
    lexicon.rules = [literals, lines.iter().flat_map(Line::rules).collect(), others].concat();
}

/// Beside a scanner, a line mostly fills a gap, and what the scanner surely does stays true. But where
/// there is no gap, the line corrects it, and the text of the rules that it replaces is an error.
fn retire(lexicon: &mut Lexicon, lines: &[Line], skips_nothing: bool) {
    let has_gaps = lexicon.rules.iter().any(|rule| rule.effect == Effect::Unread && rule.is_drawn);
    let (mut dfa, mut retired) = (Dfa::new(lexicon), FxHashSet::default());
    if skips_nothing {
        retired.insert(Effect::Skip);
    }
    for line in lines.iter().filter(|line| line.replaces) {
        let text = plainest(&line.rule.pattern).unwrap_or_default();
        let own = winner(&mut dfa, line.modes[0], &text).map(|index| &lexicon.rules[index]);
        if !has_gaps
            || own.is_some_and(|own| own.token().is_some() && own.effect == line.rule.effect)
        {
            retired.insert(line.rule.effect);
        }
    }
    for rule in &mut lexicon.rules {
        let is_simple = lexicon.modes[rule.mode].is_inclusive && rule.changes.is_empty();
        if is_simple && retired.contains(&rule.effect) {
            rule.effect = Effect::Reject;
        }
    }
}

/// The scanner's rules keep their order. A new word comes before them, and a new pattern after the
/// last keyword that it matches.
fn add_to_scanner(lexicon: &mut Lexicon, lines: Vec<Line>) {
    let (words, patterns): (Vec<_>, Vec<_>) =
        lines.into_iter().partition(|it| is_word(&it.rule.pattern));
    lexicon.rules.splice(..0, words.iter().flat_map(Line::rules));
    let keywords = if patterns.is_empty() { Vec::new() } else { keywords(lexicon) };
    let mut added = Vec::new();
    for rule in patterns.iter().flat_map(Line::rules) {
        let mut own = PatternSearch::whole(rule.pattern.clone(), lexicon);
        let comes_first = |(index, text): &&(usize, String)| {
            lexicon.rules[*index].mode == rule.mode && own.occurs_in(text)
        };
        added.push((keywords.iter().rfind(comes_first).map_or(0, |(index, _)| index + 1), rule));
    }
    added.sort_by_key(|&(place, _)| place);
    for (place, rule) in added.into_iter().rev() {
        lexicon.rules.insert(place, rule);
    }
}

/// The rules that are for one word and win on it, by their indices.
fn keywords(lexicon: &Lexicon) -> Vec<(usize, String)> {
    let mut dfa = Dfa::new(lexicon);
    let words = lexicon
        .rules
        .iter()
        .enumerate()
        .filter(|(_, it)| is_word(&it.pattern) && it.action.is_none());
    let texts = words.filter_map(|(index, rule)| Some((index, plainest(&rule.pattern)?)));
    texts
        .filter(|(index, text)| winner(&mut dfa, lexicon.rules[*index].mode, text) == Some(*index))
        .collect()
}
