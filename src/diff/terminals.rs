//! Which terminal of one grammar is which of the other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Both, Side};
use crate::base::id::IdVec;
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::{Cfg, Terminal, TerminalInfo};
use crate::lexer::Speller;

/// What may show two terminals to be one, the surest first.
const KEYS: [fn(&TerminalInfo) -> Vec<&str>; 4] = [
    |info| vec![&info.label],
    |info| vec![&info.name],
    |info| info.alias.as_deref().into_iter().collect(),
    |info| {
        // Bison's own grammars write the alias of a keyword as "'if'".
        let bare =
            info.alias.as_deref().and_then(|alias| alias.strip_prefix('\'')?.strip_suffix('\''));
        [Some(info.name.as_str()), info.alias.as_deref(), bare].into_iter().flatten().collect()
    },
];

/// The old terminals in their order, each with its partner, and then the new ones that have none.
pub fn match_terminals(
    own: Both<&Cfg>,
    notes: &mut Vec<String>,
) -> IdVec<Terminal, Both<Option<Terminal>>> {
    let mut partners = IdVec::<Terminal, _>::filled(None, own.old.terminal_count());
    let mut free: Vec<_> = own.new.alphabet().collect();
    for Both { old, new } in namesakes(own) {
        if partners[old].is_none() && free.contains(&new) {
            partners[old] = Some(new);
            free.retain(|&token| token != new);
        }
    }
    for keys in KEYS {
        let mut open = FxHashMap::<&str, Vec<Terminal>>::default();
        for token in own.old.alphabet() {
            keys(&own.old[token])
                .into_iter()
                .for_each(|key| open.entry(key).or_default().push(token));
        }
        free.retain(|&token| {
            let mut named =
                keys(&own.new[token]).into_iter().filter_map(|key| open.get(key)).flatten();
            let partner = named.find(|&&old| partners[old].is_none());
            partner.map(|&old| partners[old] = Some(token)).is_none()
        });
    }
    if !free.is_empty() && own.old.alphabet().any(|old| partners[old].is_none()) {
        let mut spellers = Both::each(|side| Speller::new(own[side]));
        free.retain(|&new| {
            let is_free = |&old: &Terminal| partners[old].is_none();
            let Some(old) = renamed(own, &mut spellers, new).filter(is_free) else { return true };
            let (from, to) = (&own.old[old].label, &own.new[new].label);
            notes.push(format!("{from} and {to} were taken for one token, by their spelling"));
            partners[old] = Some(new);
            false
        });
    }
    let shared = partners.iter().map(|(old, &new)| Both { old: Some(old), new });
    shared.chain(free.into_iter().map(|token| Both { old: None, new: Some(token) })).collect()
}

/// A literal `'A'` is the token spelled `"A"`, and not one that is called `A` and spelled `"a"`.
fn namesakes(own: Both<&Cfg>) -> Vec<Both<Terminal>> {
    let mut pairs = Vec::new();
    for side in Side::BOTH {
        let other = own[side.other()];
        let aliased =
            || other.alphabet().filter_map(|token| Some((other[token].alias.as_deref()?, token)));
        let spelled: FxHashMap<_, _> = aliased().collect();
        let called: FxHashSet<_> = aliased().map(|(_, token)| &other[token].name).collect();
        for token in own[side].alphabet() {
            let info = &own[side][token];
            if let Some(&partner) = spelled.get(info.name.as_str())
                && info.alias.is_none()
                && called.contains(&info.name)
            {
                pairs.push(Both::each(|each| if each == side { token } else { partner }));
            }
        }
    }
    pairs
}

/// The old token whose plainest text is read as this new one, and the other way round. Their
/// patterns are the same, or declared, so that any difference between them is found later.
fn renamed(own: Both<&Cfg>, spellers: &mut Both<Speller>, new: Terminal) -> Option<Terminal> {
    let mut across = |side: Side, token: Terminal| {
        let text = spellers[side].token(token)?;
        let lexed = spellers[side.other()].lexer().lex(&text);
        lexed.tokens.first().copied().filter(|_| lexed.tokens.len() == 1 && lexed.error.is_none())
    };
    let old = across(Side::New, new)?;
    across(Side::Old, old).filter(|&back| back == new)?;
    let rules = Both::each(|side| {
        let spells = |rule: &&LexRule| {
            rule.effect == Effect::Token(Both { old, new }[side])
                && rule.provenance != Provenance::Placeholder
        };
        Vec::from_iter(own[side].lexicon().rules.iter().filter(spells))
    });
    let same =
        rules.old.iter().map(|rule| &rule.pattern).eq(rules.new.iter().map(|rule| &rule.pattern));
    let declared =
        rules.all(|rules| rules.iter().any(|rule| rule.provenance == Provenance::Declared));
    (declared || (same && !rules.old.is_empty())).then_some(old)
}
