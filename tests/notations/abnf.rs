use super::*;

#[test]
fn strings_and_names_ignore_case_unless_marked() {
    let grammar = "Start = \"ab\" %s\"Cd\" %i\"e\" REST\nrest = \";\" ; a comment";
    decides("g.abnf", grammar, &["abCde;", "ABCdE;"], &["abcde;", "ab Cde;"]);
}

#[test]
fn values_ranges_and_repeats() {
    let grammar = "a = 2*3%x61 %d98.99 *1%b110000-110001 2(\"x\" / \"y\") 2*\"z\" 0<never>";
    decides(
        "g.abnf",
        grammar,
        &["aabcxyzz", "aaabc1yyzzz"],
        &["abcxyzz", "aaaabcxyzz", "aabc2xyzz", "aabcxzz", "aabcxyz"],
    );
}

#[test]
fn a_wide_range_is_one_terminal() {
    let grammar = "a = 1*%x20-10FFFF / %x0A \"!\"";
    decides("g.abnf", grammar, &["é😀\u{10ffff}\u{e000}\u{d7ff}!", "\n!"], &["\t", ""]);
    assert_eq!(analyze("g.abnf", grammar).json()["first"]["a"].as_array().unwrap().len(), 3);
}

#[test]
fn own_rules_override_the_core_and_can_be_extended() {
    decides(
        "g.abnf",
        "a = char HEXDIG\nchar = \"q\"\na =/ bit\nBIT =/ \"2\"",
        &["qF", "q9", "0", "2"],
        &["rF", "3"],
    );
}

#[test]
fn a_line_may_add_alternatives_without_the_name() {
    decides("g.abnf", "a = b b\n  =/ \"y\"\nb = \"x\"", &["xx", "y"], &["x", "xy"]);
}

#[test]
fn an_indented_file_continues_rules_further_in() {
    decides("g.abnf", "   a = b\n\n       b ; twice\n ; a note\n   b = \"x\"\n", &["xx"], &["x"]);
    refuses("g.abnf", "a = b\nb\nb = \"x\"", "3:1", "expected `=` after `b`");
}

#[test]
fn prose_matters_only_where_the_start_leads() {
    let grammar = "a = b host\nb = \"x\"\nhost = <see RFC 3986>";
    refuses("g.abnf", grammar, "3:8", "says in words what to match");
    let folder = Folder::with("g.abnf", grammar);
    folder.run(&["parse", "g.abnf", "--start", "B", "--input", "x"]).exits(0).notes("are left out");
}

#[test]
fn a_file_written_from_the_bottom_up_starts_at_its_top() {
    let grammar = "bit1 = \"1\"\npair = 2bit1\nlist = 1*pair";
    decides("g.abnf", grammar, &["1111"], &["1"]);
    analyze("g.abnf", grammar).notes("the start rule is `list`");
}

#[test]
fn mistakes_are_located() {
    for (grammar, place, message) in [
        ("a = valeu\nvalue = \"x\"", "1:5", "did you mean `value`?"),
        ("a = \"x\" | \"y\"", "1:9", "separates alternatives with `/`"),
        ("a = 1#b", "1:6", "HTTP's lists"),
        ("a = \"x\"\nA = \"y\"", "2:1", "defined already, on line 1"),
        ("a =/ \"x\"", "1:1", "which no rule defines"),
        ("a = %x39-30", "1:5", "ends before it starts"),
        ("a = %x110000", "1:5", "U+10FFFF"),
        ("a = 3*2\"x\"", "1:5", "least count"),
        ("a = (\"x\"", "1:5", "never closed"),
        ("a = \"x\" /", "1:10", "an element has to follow"),
    ] {
        refuses("g.abnf", grammar, place, message);
    }
}
