//! The batch protocol.

use super::found;
use crate::common::{Folder, has_tool};

const NUMBERS: &str = "s -> num | s , num\n%token num /[0-9]+/\n%skip none";
const SOUND: &str = "def ok(t): return re.fullmatch('[0-9]+(,[0-9]+)*', t)";

fn judged(wrong: &str) -> String {
    format!("{SOUND}\ndef judge(t): return 'reject' if not ok(t) else {wrong} else 'accept'")
}

#[test]
fn a_failed_property_is_a_finding_of_its_own_kind() {
    if !has_tool("python3") {
        return;
    }
    let judge =
        judged("'fail prints otherwise' if ','.join(str(int(n)) for n in t.split(',')) != t");
    let run = Folder::with("g.cfg", NUMBERS).serve("g.cfg", &judge, &["--cases", "1000"]).exits(1);
    assert_eq!(
        (found(&run, "property"), &run.json()["findings"][0]["output"]),
        (vec!["00".into()], &"prints otherwise".into())
    );
}

#[test]
fn a_server_that_answers_twice_gives_no_finding() {
    if !has_tool("python3") {
        return;
    }
    for twice in ["'9' in t", "t == '0'"] {
        let (folder, judge) =
            (Folder::with("g.cfg", NUMBERS), judged(&format!("'accept\\nerror here' if {twice}")));
        let run =
            folder.serve("g.cfg", &judge, &["--cases", "300"]).exits(2).notes("answered twice");
        assert_eq!((run.stdout.as_str(), folder.path().join("corpus").exists()), ("", false));
    }
}

#[test]
fn a_crash_and_a_hang_are_put_down_to_their_own_inputs_and_all_cases_run() {
    if !has_tool("python3") {
        return;
    }
    let judge = judged("os.abort() if '123' in t else time.sleep(600) if t.startswith('9')");
    let folder = Folder::with("g.cfg", NUMBERS);
    folder.write("corpus/g/late.txt", "5,41234");
    let run = folder.serve("g.cfg", &judge, &["--cases", "1500", "--timeout", "1s"]).exits(1);
    assert_eq!([found(&run, "crash"), found(&run, "hang")], [["123"], ["9"]]);
    let json = run.json();
    assert_eq!(json["valid"].as_u64().unwrap() + json["invalid"].as_u64().unwrap(), 1501);
}

#[test]
fn a_server_that_loses_what_it_reads_ahead_still_works() {
    if !has_tool("python3") {
        return;
    }
    let server = format!(
        "import re\n{SOUND}\nwhile size := (own := open(0, 'rb', closefd=False)).readline():\n    \
         print('accept' if ok(own.read(int(size)).decode()) else 'reject', flush=True)"
    );
    let folder = Folder::with("g.cfg", NUMBERS);
    folder.write("p.py", server);
    folder
        .run(&[
            "test",
            "g.cfg",
            "--batch",
            "--cases",
            "300",
            "--timeout",
            "2s",
            "--",
            "python3",
            "p.py",
        ])
        .exits(0);
}

#[test]
fn a_preferred_pattern_narrows_the_cases_and_not_the_language() {
    if !has_tool("python3") {
        return;
    }
    let test = |grammar: &str, wrong| {
        Folder::with("g.cfg", grammar).serve("g.cfg", &judged(wrong), &["--cases", "1000"])
    };
    assert_eq!(
        found(&test(&NUMBERS.replace('+', "{1,3}"), "'' if False").exits(1), "accepts-invalid"),
        ["0000"]
    );
    test(&format!("{NUMBERS}\n%prefer num /[0-9]{{1,3}}/"), "'reject' if re.search('[0-9]{4}', t)")
        .exits(0);
}
