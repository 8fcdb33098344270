//! The remarks that authors put after a rule, a form or a set.

use crate::key::text::pattern;
use crate::key::words;

/// A rule or a sentential form without the remark that follows it.
pub fn without_remark(text: &str) -> &str {
    let remark = pattern!(
        [
            r"//.|/\*.*\*/|\s\s[#%]\s+\pL{2}|\s--\s+\pL{2}|[←✓✔✗✘❌✅。]|\s<-+\s",
            r"|\s\((?:\pL+[ ,']+)*\p{Ll}{2,} \p{Ll}{2,} \S.*\)\.?$",
            &format!(r"|\s\({opening} .*\)\.?$", opening = words::REMARK),
            &format!(r"|\s\({empty}\)[,;]?$", empty = words::EMPTY),
            r"|\(\p{Han}|(?:\t|\s\s)\s*[(\[]\pL{4}.*[)\]]$|\s[(\[][^()\[\]]*→.*[)\]]$",
            r"|\t\s*\p{Ll}[\p{Ll}-]{4}",
        ]
        .concat()
    );
    // What stands right after an arrow or a bar is a body.
    let is_remark = |&at: &usize| {
        !text[..at].trim_end().ends_with(['→', '|']) || !text[at..].starts_with(char::is_whitespace)
    };
    remark
        .find_iter(text)
        .map(|found| found.start())
        .find(is_remark)
        .map_or(text, |at| &text[..at])
        .trim()
}
