use super::*;

fn file(kind: &str, productions: &[(&str, &str)]) -> String {
    let production = |(left, right): &(&str, &str)| {
        format!("<production><left>{left}</left><right>{right}</right></production>&#13;\n")
    };
    let productions: String = productions.iter().map(production).collect();
    format!(
        "<?xml version=\"1.0\"?><!--A note--><structure>\n<type>{kind}</type>\n{productions}</structure>"
    )
}

#[test]
fn capitals_are_variables_and_the_first_is_the_start() {
    let grammar =
        file("grammar", &[("T", "&lt;AT>"), ("A", "a|"), ("T", ""), ("T", "B"), ("", "")]);
    decides("g.jff", &grammar, &["", "<a|<a|>>"], &["<a>", "B"]);
    analyze("g.jff", &grammar).notes("`B` derives no string");
    decides_in(&Folder::with("g.jff", grammar), &["g.jff", "--start", "A"], &["a|"], &[""]);
}

#[test]
fn a_space_is_a_terminal() {
    decides("g.jff", &file("grammar", &[("S", "a b")]), &["a b"], &["ab", "a  b"]);
}

#[test]
fn other_files_are_refused() {
    refuses("g.jff", &file("grammar", &[("S", "a"), ("aS", "b")]), "4:13", "not context-free");
    refuses("g.jff", &file("fa", &[]), "2:1", "holds a `fa`");
    refuses("g.jff", "<structure>\n<type></structure>", "2:", "not well-formed");
}
