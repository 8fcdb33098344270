//! Which terminal of one grammar is which of the other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::side::{Both, Side};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::{Cfg, Terminal, TerminalInfo, lint};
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

/// For each terminal, the other side's that goes by its name.
pub type TokenPartners = Both<IdVec<Terminal, Option<Terminal>>>;

/// A token's name in the old grammar and in the new one.
pub type Rename = Both<String>;

/// Also gives the pairs that were matched only by their spelling.
pub fn match_terminals(
    own: Both<&Cfg>,
    renames: &[Rename],
) -> Result<(TokenPartners, Vec<Both<Terminal>>), Diagnostic> {
    let mut partners = IdVec::<Terminal, _>::filled(None, own.old.terminal_count());
    let mut free: Vec<_> = own.new.alphabet().collect();
    for names in renames {
        let (old, new) = (find(own, Side::Old, names)?, find(own, Side::New, names)?);
        if partners[old].is_some() || !free.contains(&new) {
            let message = format!("{}={} renames a token a second time", names.old, names.new);
            return Err(Diagnostic::error(message));
        }
        partners[old] = Some(new);
        free.retain(|&token| token != new);
    }
    for Both { old, new } in namesakes(own) {
        if partners[old].is_none() && free.contains(&new) {
            partners[old] = Some(new);
            free.retain(|&token| token != new);
        }
    }
    for keys in KEYS {
        let mut open = FxHashMap::<&str, Vec<Terminal>>::default();
        for token in own.old.alphabet() {
            for key in keys(&own.old[token]) {
                open.entry(key).or_default().push(token);
            }
        }
        free.retain(|&token| {
            let mut named =
                keys(&own.new[token]).into_iter().filter_map(|key| open.get(key)).flatten();
            let partner = named.find(|&&old| partners[old].is_none());
            partner.map(|&old| partners[old] = Some(token)).is_none()
        });
    }
    let mut by_spelling = Vec::new();
    if !free.is_empty() && own.old.alphabet().any(|old| partners[old].is_none()) {
        let mut spellers = Both::each(|side| Speller::new(own[side]));
        free.retain(|&new| {
            let is_free = |&old: &Terminal| partners[old].is_none();
            let Some(old) = renamed(own, &mut spellers, new).filter(is_free) else { return true };
            by_spelling.push(Both { old, new });
            partners[old] = Some(new);
            false
        });
    }
    let mut back = IdVec::filled(None, own.new.terminal_count());
    for (old, &new) in partners.iter() {
        if let Some(new) = new {
            back[new] = Some(old);
        }
    }
    Ok((Both { old: partners, new: back }, by_spelling))
}

/// The old terminals in their order, each with its partner, and then the new ones that have none.
pub fn name_pairs(own: Both<&Cfg>, partners: &TokenPartners) -> Vec<Both<Option<Terminal>>> {
    let olds = own.old.alphabet().map(|old| Both { old: Some(old), new: partners.old[old] });
    let news = own.new.alphabet().filter(|&new| partners.new[new].is_none());
    olds.chain(news.map(|new| Both { old: None, new: Some(new) })).collect()
}

pub fn used_terminals(cfg: &Cfg) -> IdVec<Terminal, bool> {
    let mut used = IdVec::filled(false, cfg.terminal_count());
    let symbols = cfg.rules().flat_map(|(_, rule)| &rule.body);
    for token in symbols.filter_map(|symbol| symbol.terminal()) {
        used[token] = true;
    }
    used
}

fn find(own: Both<&Cfg>, side: Side, names: &Rename) -> Result<Terminal, Diagnostic> {
    let (cfg, name) = (own[side], names[side].as_str());
    let by_key = |keys: &fn(&TerminalInfo) -> Vec<&str>| {
        cfg.alphabet().find(|&token| keys(&cfg[token]).contains(&name))
    };
    KEYS.iter().find_map(by_key).ok_or_else(|| {
        let error = Diagnostic::error(format!(
            "cannot rename: no rule of the {} grammar uses a token `{name}`",
            side.name()
        ));
        match lint::nearest(name, cfg.alphabet().map(|token| cfg[token].name.as_str())) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None => error.help("the old name comes first: OLD=NEW"),
        }
    })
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
