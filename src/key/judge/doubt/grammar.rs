//! Withdraws the verdicts that rest on a grammar which may be misread, or is only implied.

use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::outline::part::{Body, Group};
use crate::key::claim::outline::prose::Statement;
use crate::key::verdict::{Claim, Status, withdraw};

pub fn check(claims: &mut [Claim], grammar: &Grammar, group: &Group) {
    if let Some(doubt) = &grammar.doubt {
        let reason = format!("{} {doubt}, so this may be misread", grammar.title());
        withdraw(claims, Status::Wrong, &reason);
        // A set or a table does not agree with a misread grammar by chance, but a yes or no does.
        if matches!(&group.body, Body::Prose(prose) if !(prose.holds && matches!(prose.statement, Statement::Member(_))))
        {
            withdraw(claims, Status::Right, &reason);
        }
    }
    if matches!(group.body, Body::Table(_, false)) {
        withdraw(claims, Status::Wrong, "nothing shows that this is a parse table");
    }
    if grammar.is_implied {
        let count = |status| claims.iter().filter(|claim| claim.status == status).count();
        // Claims show by their fit that they are of this grammar, and that it was spelled out rightly.
        let is_theirs = match group.body {
            Body::Table(..) | Body::Trace(_) => true,
            Body::Sets(_) if grammar.line == Some(group.line) => true,
            _ => count(Status::Right) >= 3 * (count(Status::Wrong) + count(Status::Unread)),
        };
        for claim in claims.iter_mut().filter(|claim| claim.status != Status::Unread) {
            claim.message = format!("by {}, {}", grammar.title(), claim.message);
        }
        if !is_theirs {
            withdraw(claims, Status::Wrong, "the grammar of this claim is not in the file");
        }
    }
}
