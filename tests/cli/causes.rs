//! `test` gives one finding for each cause, and passes on the causes that are known.

use serde_json::Value;

use super::found;
use crate::common::{Folder, Run, has_tool, repository};

/// Twelve faults of `faulty_json.py`.
const FAULTS: [&str; 12] = [
    "no-return",
    "no-capital",
    "no-slash",
    "no-backspace",
    "null-member",
    "shallow",
    "array-comma",
    "missing-colon",
    "raw-control",
    "short-escape",
    "bare-dot",
    "leading-zero",
];
const LISTS: &str =
    "doc -> ε | value\nvalue -> num | [ list ]\nlist -> value | list , value\n%token num /[0-9]+/";
/// A sound parser for `LISTS`.
const IS_LIST: &str = r#"
def ok(t):
    s = re.sub(r"[ \t\r\n]", "", re.sub(r"[0-9]+", "n", t))
    while (u := re.sub(r"\[n(,n)*\]", "n", s)) != s: s = u
    return s in ("", "n") and "n" not in t
"#;

fn faulty(folder: &Folder, mode: &str, faults: &[&str], args: &[&str]) -> Run {
    let (grammar, server) =
        (repository("grammars/json.cfg"), repository("tests/cli/faulty_json.py"));
    let start = ["test", &grammar, "--batch", "--json"];
    folder.run(&[&start, args, &["--", "python3", &server, mode], faults].concat())
}

/// For each finding, the faults that each make the parser wrong on its text.
fn blamed(run: &Run, faults: &[&'static str]) -> Vec<Vec<&'static str>> {
    let findings = run.json()["findings"].as_array().unwrap().clone();
    let mut requests = String::new();
    for text in findings.iter().map(|finding| finding["sentence"]["text"].as_str().unwrap()) {
        requests += &format!("{}\n{text}", text.len());
    }
    let folder = Folder::with("requests", requests);
    let mut blamed = vec![Vec::new(); findings.len()];
    for &fault in faults {
        let mut server = std::process::Command::new("python3");
        server.args([&repository("tests/cli/faulty_json.py"), "silent", fault]);
        let answers = server
            .stdin(std::fs::File::open(folder.path().join("requests")).unwrap())
            .output()
            .unwrap();
        for (at, answer) in String::from_utf8(answers.stdout).unwrap().lines().enumerate() {
            if (answer == "accept") == (findings[at]["kind"] == "accepts-invalid") {
                blamed[at].push(fault);
            }
        }
    }
    blamed
}

#[track_caller]
fn assert_all_counted(json: &Value) {
    let cases = json["findings"].as_array().unwrap().iter().map(|finding| &finding["cases"]);
    let counted =
        cases.chain([&json["known"], &json["unexplained"]]).map(|count| count.as_u64().unwrap());
    assert_eq!(json["failures"], counted.sum::<u64>());
}

#[test]
fn twelve_faults_at_once_each_get_a_finding() {
    if !has_tool("python3") {
        return;
    }
    for mode in ["silent", "syntax", "telling"] {
        let run = faulty(&Folder::new(), mode, &FAULTS, &[]).exits(1);
        let blamed = blamed(&run, &FAULTS);
        let shown = FAULTS.iter().filter(|&&fault| blamed.contains(&vec![fault])).count();
        assert!(shown >= 11 && blamed.len() <= 15, "{mode}: {blamed:?}");
        assert_all_counted(&run.json());
    }
}

#[test]
fn with_ten_faults_known_exactly_the_other_two_show() {
    if !has_tool("python3") {
        return;
    }
    for (mode, new) in
        [("silent", ["no-backspace", "bare-dot"]), ("syntax", ["no-capital", "array-comma"])]
    {
        let (folder, old): (_, Vec<_>) =
            (Folder::new(), FAULTS.into_iter().filter(|own| !new.contains(own)).collect());
        faulty(&folder, mode, &old, &["--update-known", "--cases", "2000"]).exits(0);
        assert_ne!(
            faulty(&folder, mode, &old, &["--seed", "1", "--cases", "2000"]).exits(0).json()["known"],
            0
        );
        let run = faulty(&folder, mode, &FAULTS, &["--seed", "2", "--cases", "2000"]).exits(1);
        assert_eq!(blamed(&run, &FAULTS), new.map(|fault| vec![fault]), "{mode}");
        assert_all_counted(&run.json());
    }
}

#[test]
fn a_rare_cause_does_not_slide_to_a_common_one_with_messages_or_without() {
    if !has_tool("python3") {
        return;
    }
    for (empty, seven) in [("empty input", "unlucky number"), ("", "")] {
        let judge = format!(
            "{IS_LIST}\ndef judge(t): return 'reject' if not ok(t) else 'reject {empty}' if not t.strip() \
             else 'reject {seven}' if '7' in t else 'accept'"
        );
        let run = Folder::with("g.cfg", LISTS).serve("g.cfg", &judge, &[]).exits(1);
        assert_eq!(
            (found(&run, "rejects-valid"), &run.json()["unexplained"]),
            (vec!["".into(), "7".into()], &0.into())
        );
        // Past the limit nothing is shrunk, and nothing is lost.
        let folder = Folder::with("g.cfg", LISTS);
        let limited = folder.serve("g.cfg", &judge, &["--max-findings", "1"]).exits(1).json();
        assert_eq!(
            (&limited["failures"], &limited["valid"]),
            (&run.json()["failures"], &run.json()["valid"])
        );
        assert!(
            folder.read(limited["unexplained_samples"][0]["file"].as_str().unwrap()).contains('7')
        );
        assert_all_counted(&limited);
    }
}

#[test]
fn one_cause_in_many_places_is_one_finding() {
    if !has_tool("python3") {
        return;
    }
    let grammar = "s -> A x | B x x | C ( x ) | D [ x ] | G x = x\n%symbols spaced\n%token x /[a-z]+/\n%skip /[ \\n]+|#[^#]*#/";
    for message in ["NUL byte", ""] {
        let judge = format!(
            r#"
def judge(t):
    s = re.sub(r"[ \n]", "", re.sub("[a-z]+", "x", re.sub("\\#[^#]*#", " ", t)))
    return "reject {message}" if "\0" in t else "accept" if s in "Ax Bxx C(x) D[x] Gx=x".split() else "reject""#
        );
        let run = Folder::with("g.cfg", grammar).serve("g.cfg", &judge, &[]).exits(1);
        assert!(
            matches!(&found(&run, "rejects-valid")[..], [only] if only.contains("#\0#")),
            "{run:#?}"
        );
    }
}

#[test]
fn a_cause_that_spares_one_character_is_not_a_finding_for_each_other_one() {
    if !has_tool("python3") {
        return;
    }
    let folder = Folder::with("g.cfg", "s -> a | s a\n%skip / |#!?[^\\n]*\\n/");
    let judge = r"def judge(t): return 'accept' if re.fullmatch('a+', re.sub(' |#![^\n]*\n', '', t)) else 'reject'";
    let found =
        found(&folder.serve("g.cfg", judge, &["--cases", "2000"]).exits(1), "rejects-valid");
    assert!((1..=4).contains(&found.len()), "{found:?}");
}

#[test]
fn a_known_difference_is_named_when_it_goes_and_fails_the_run_when_it_grows() {
    if !has_tool("python3") {
        return;
    }
    let folder = Folder::with("g.cfg", LISTS);
    let run = |wrong: &str, args: &[&str]| {
        let judge = format!(
            "{IS_LIST}\ndef judge(t): return 'reject' if not ok(t) else {wrong} else 'accept'"
        );
        folder.serve("g.cfg", &judge, &[&["--cases", "1000"], args].concat())
    };
    let long = "'reject' if re.search('[0-9]{9}', t)";
    let recorded = run(long, &["--update-known"]).exits(0).json();
    let file = recorded["findings"][0]["file"].as_str().unwrap();
    assert_eq!((folder.read(file).len(), file.starts_with("corpus/g/known/")), (9, true));
    run(long, &["--seed", "5"]).exits(0);
    run("'reject' if re.search('[0-9]{5}', t)", &[]).exits(1);
    assert_eq!(
        found(&run("os.abort() if re.search('[0-9]{9}', t)", &[]).exits(1), "crash").len(),
        1
    );
    assert_eq!(run("'' if False", &[]).exits(0).json()["known_files"][0]["happens"], false);
    run("'' if False", &["--update-known"]).exits(0);
    assert!(!folder.path().join(file).exists());
}

#[test]
fn a_known_file_of_the_users_own_covers_its_cause_and_no_other() {
    if !has_tool("python3") {
        return;
    }
    let folder = Folder::with("g.cfg", LISTS);
    folder.write("corpus/g/known/seven.txt", "[1, [2, 170]]\n");
    let judge = format!(
        "{IS_LIST}\ndef judge(t): return 'accept' if ok(t) and t.strip() and '7' not in t else 'reject'"
    );
    assert_eq!(
        found(&folder.serve("g.cfg", &judge, &["--cases", "1000"]).exits(1), "rejects-valid"),
        [""]
    );
}

#[cfg(unix)]
#[test]
fn a_character_that_does_not_show_is_escaped_and_the_rerun_line_writes_it() {
    let folder = Folder::with("g.cfg", "s -> a\n%skip / |\\x{EFBB}/");
    folder.write("p.sh", "tee seen | tr -d ' ' | cmp -s - a");
    folder.write("a", "a");
    let run = folder
        .run(&["test", "g.cfg", "--cases", "60", "--jobs", "1", "--", "sh", "p.sh"])
        .exits(1)
        .prints("\\u{efbb}");
    let rerun = run.stdout.lines().find_map(|line| line.strip_prefix("  rerun   ")).unwrap();
    let status =
        std::process::Command::new("sh").args(["-c", rerun]).current_dir(folder.path()).status();
    assert_eq!(
        (status.unwrap().code(), folder.read("seen").replace('a', "")),
        (Some(1), "\u{efbb}".into())
    );
}

/// Python for a recursive-descent parser of `DEFINITIONS`. It takes `{` for the start of a body
/// wherever one may stand, and any keyword for a name.
const GREEDY: &str = r#"
def judge(t):
    words = re.findall(r"[a-z]+|\S", t)
    s = "".join(" " + (w if w in "{}:" else w + "." if w.isascii() and w.islower() else "!") for w in words)
    name, fields = r" [a-z]+\.", r" \{(?: [a-z]+\. : [a-z]+\.)+ \}"
    optional = lambda body: f"(?:{body}|(?! \\{{))"
    bodies = {"type": fields, "input": fields, "enum": rf" \{{(?:{name})+ \}}"}
    kinds = [rf" {word}\.{name}{optional(body)}" for word, body in bodies.items()]
    kinds += [rf" scalar\.{name}", rf" \{{(?:{name}(?: :{name})?)+ \}}"]
    is_text = not re.search(r"[^ \t\r\na-z{}:]", t)
    return "accept" if is_text and re.fullmatch("(?:" + "|".join(kinds) + ")+", s) else "reject"
"#;
const DEFINITIONS: &str = "doc -> def | doc def
def -> type NAME body | input NAME inputs | enum NAME values | scalar NAME | { picks }
body -> ε | { fields }
inputs -> ε | { fields }
values -> ε | { names }
fields -> NAME : NAME | fields NAME : NAME
names -> NAME | names NAME
picks -> pick | picks pick
pick -> NAME | NAME : NAME
%terminals NAME
%token NAME /[a-z]+/";

#[test]
fn a_greedy_choice_and_unreserved_keywords_are_one_finding_each() {
    if !has_tool("python3") {
        return;
    }
    let run = Folder::with("g.cfg", DEFINITIONS).serve("g.cfg", GREEDY, &[]).exits(1);
    let counts = ["rejects-valid", "accepts-invalid"].map(|kind| found(&run, kind).len());
    assert_eq!(
        counts,
        [1, 1],
        "{:?}",
        [found(&run, "rejects-valid"), found(&run, "accepts-invalid")]
    );
}

#[test]
fn a_slip_that_only_one_rule_lets_in_is_found_in_a_short_run() {
    if !has_tool("python3") {
        return;
    }
    let grammar = "list = item *(\",\" item)\nitem = name / string / \"[\" list \"]\" / \"?\" test\n\
                   test = [\"!\"] name / value \"<\" value\nvalue = name / string\n\
                   name = 1*%x61-7a\nstring = %x22 *(%x20-21 / %x23-7e) %x22\n";
    // Each of these lets the parser take more than `test` has.
    for (slip, text) in [("!!{name}", "?!!a"), ("!{string}", "?!\"\""), ("{v}<{v}<{v}", "?a<a<a")] {
        let judge = format!(
            r#"
name, string = "[a-z]+", "S"
v = f"(?:{{name}}|{{string}})"
def judge(t):
    if "S" in re.sub('"[ -!#-~]*"', "", t) or "I" in re.sub('"[ -!#-~]*"', "", t): return "reject"
    s = re.sub(f"\\?(?:{slip}|{{v}}<{{v}}|!?{{name}})|{{v}}", "I", re.sub('"[ -!#-~]*"', "S", t))
    while (u := re.sub(r"\[I(,I)*\]", "I", s)) != s: s = u
    return "accept" if re.fullmatch("I(,I)*", s) else "reject""#
        );
        let run = Folder::with("g.abnf", grammar).serve("g.abnf", &judge, &["--cases", "400"]);
        assert_eq!(found(&run.exits(1), "accepts-invalid"), [text]);
    }
}

#[cfg(unix)]
#[test]
fn a_known_death_by_a_signal_is_named_so_that_no_fuzz_target_runs_it() {
    let folder = Folder::with("g.cfg", "s -> a | b\n%skip none");
    let run = |args: &[&str]| {
        let program = ["--", "sh", "-c", "grep -q a || kill -SEGV $$"];
        folder.run(&[&["test", "g.cfg", "--json", "--only", "valid"], args, &program].concat())
    };
    let recorded = run(&["--update-known"]).exits(0).json();
    assert!(recorded["findings"][0]["file"].as_str().unwrap().contains("known/crash-fatal-"));
    assert_eq!(run(&[]).exits(0).json()["known"], 1);
}
