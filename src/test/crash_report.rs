//! The reports with which language runtimes and sanitizers end a program.

/// An uncaught exception, a panic or a sanitizer's report.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CrashReport {
    /// Its type, such as `ValueError`, `panic` or `AddressSanitizer`.
    pub kind: String,
    /// What it says, which may depend on the input.
    pub message: String,
    /// Where it arose, or nothing where the report does not tell.
    pub place: String,
    /// The runtime found a fault. Otherwise the program raised it, perhaps to reject its input.
    pub is_fault: bool,
}

const PYTHON_FAULTS: [&str; 8] = [
    "IndexError",
    "MemoryError",
    "NameError",
    "OverflowError",
    "RecursionError",
    "SystemError",
    "UnboundLocalError",
    "ZeroDivisionError",
];
const JAVA_FAULTS: [&str; 9] = [
    "ArithmeticException",
    "ArrayIndexOutOfBoundsException",
    "ClassCastException",
    "IndexOutOfBoundsException",
    "NegativeArraySizeException",
    "NullPointerException",
    "OutOfMemoryError",
    "StackOverflowError",
    "StringIndexOutOfBoundsException",
];
/// How the messages of Rust's own checks start.
const RUST_FAULTS: [&str; 17] = [
    "index out of bounds",
    "attempt to ",
    "attempted to index",
    "called `Option::unwrap()` on a `None` value",
    "range start index",
    "range end index",
    "slice index starts at",
    "byte index ",
    "start byte index ",
    "end byte index ",
    "begin <= end",
    "begin > end",
    "removal index",
    "insertion index",
    "capacity overflow",
    "null pointer dereference",
    "internal error: entered unreachable code",
];
const JAVASCRIPT_FAULTS: [&str; 4] = [
    "TypeError: Cannot read propert",
    "TypeError: Cannot set propert",
    "RangeError: Maximum call stack size exceeded",
    "ReferenceError: ",
];

impl CrashReport {
    /// The report in a program's output, if it holds one.
    pub fn find(output: &str) -> Option<Self> {
        let lines: Vec<_> = output.lines().collect();
        let readers = [sanitizer, rust, python, go, java, javascript];
        readers.into_iter().find_map(|read| read(&lines))
    }

    fn new(kind: &str, message: &str, place: &str, is_fault: bool) -> Self {
        let [kind, message, place] = [kind, message, place].map(|part| part.trim().to_owned());
        Self { kind, message, place, is_fault }
    }

    #[cfg(feature = "cli")]
    pub fn is_from_sanitizer(&self) -> bool {
        self.kind.ends_with("Sanitizer")
    }
}

fn sanitizer(lines: &[&str]) -> Option<CrashReport> {
    for line in lines {
        // `file.c:3:14: runtime error: …` has no summary unless that is asked for.
        if let Some((place, message)) = line.split_once(": runtime error: ")
            && place.rsplit(':').take(2).filter(|part| part.parse::<u32>().is_ok()).count() == 2
            && place.rsplit(':').nth(2).is_some_and(is_c_file)
        {
            return Some(CrashReport::new("UndefinedBehaviorSanitizer", message, place, true));
        }
    }
    let report = |prefix: &str| {
        lines.iter().find_map(|line| {
            let (before, rest) = line.split_once(prefix)?;
            let (kind, rest) = rest.split_once(": ")?;
            let is_ours = before.chars().all(|c| c == '=' || c.is_ascii_digit());
            (is_ours && kind.ends_with("Sanitizer")).then_some((kind, rest))
        })
    };
    if let Some((kind, rest)) = report("SUMMARY: ") {
        // The size of a leak and the depth at which a stack ends depend on the input.
        let (what, place) = rest.split_once(' ').unwrap_or((rest, ""));
        return Some(match what {
            _ if place.contains("leaked") => CrashReport::new(kind, "leak", "", true),
            "stack-overflow" => CrashReport::new(kind, what, "", true),
            _ => CrashReport::new(kind, what, place, true),
        });
    }
    let (kind, rest) = report("ERROR: ")?;
    Some(CrashReport::new(kind, rest.split(' ').next()?, "", true))
}

fn is_c_file(path: &str) -> bool {
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    ["c", "cc", "cpp", "cxx", "h", "hh", "hpp", "inc", "l", "ll", "y", "yy"].contains(&extension)
}

fn rust(lines: &[&str]) -> Option<CrashReport> {
    let starts = |line: &str| line.starts_with("thread '") || line.starts_with("panicked at ");
    let at = lines.iter().position(|line| starts(line) && line.contains("panicked at "))?;
    let place = lines[at].split_once("panicked at ")?.1;
    let message = lines.get(at + 1).unwrap_or(&"");
    let is_fault = RUST_FAULTS.iter().any(|start| message.starts_with(start));
    Some(CrashReport::new("panic", message, place.trim_end_matches(':'), is_fault))
}

fn python(lines: &[&str]) -> Option<CrashReport> {
    // Of chained exceptions, the last is the one that ended the program. The middle of a long
    // traceback may have been cut.
    lines.iter().find(|line| line.ends_with("Traceback (most recent call last):"))?;
    let is_frame = |line: &&str| line.starts_with("  File \"") && line.contains(", in ");
    let frame = lines.iter().rposition(is_frame)?;
    let read = |line: &&'_ str| {
        let (kind, message) = line.split_once(':').unwrap_or((line, ""));
        is_dotted_name(kind).then(|| (kind.to_owned(), message.to_owned()))
    };
    let (kind, message) = lines[frame..].iter().find_map(read)?;
    let is_null =
        ["TypeError", "AttributeError"].contains(&&*kind) && message.contains("'NoneType'");
    let place = if kind == "RecursionError" { "" } else { lines[frame] };
    let message = if kind == "RecursionError" { "" } else { &message };
    Some(CrashReport::new(&kind, message, place, is_null || PYTHON_FAULTS.contains(&&*kind)))
}

fn go(lines: &[&str]) -> Option<CrashReport> {
    let trace = lines.iter().position(|line| line.starts_with("goroutine "))?;
    if lines[..trace].contains(&"fatal error: stack overflow") {
        return Some(CrashReport::new("fatal error", "stack overflow", "", true));
    }
    let message = lines[..trace].iter().find_map(|line| line.strip_prefix("panic: "))?;
    let frames = lines[trace..].iter().filter_map(|line| line.strip_prefix('\t'));
    let frame = frames.into_iter().find(|frame| !frame.contains("/runtime/")).unwrap_or("");
    let place = frame.split(" +0x").next()?;
    Some(CrashReport::new("panic", message, place, message.starts_with("runtime error: ")))
}

fn java(lines: &[&str]) -> Option<CrashReport> {
    let at = lines.iter().position(|line| line.starts_with("Exception in thread \""))?;
    let report = lines[at].split_once("\" ")?.1;
    let (kind, message) = report.split_once(':').unwrap_or((report, ""));
    let is_fault = kind.strip_prefix("java.lang.").is_some_and(|name| JAVA_FAULTS.contains(&name));
    let frames = lines[at..].iter().filter_map(|line| line.strip_prefix("\tat "));
    let frame = frames.into_iter().find(|frame| !frame.starts_with("java.base/"));
    let place = frame.filter(|_| !kind.ends_with("StackOverflowError")).unwrap_or("");
    Some(CrashReport::new(kind, message, place, is_fault))
}

fn javascript(lines: &[&str]) -> Option<CrashReport> {
    let frame = lines.iter().position(|line| line.starts_with("    at "))?;
    let is_report = |line: &&&str| {
        line.split_once(':')
            .is_some_and(|(kind, _)| kind.ends_with("Error") && is_dotted_name(kind))
    };
    let report = lines[..frame].iter().rfind(is_report)?;
    let (kind, message) = report.split_once(':')?;
    let is_fault = JAVASCRIPT_FAULTS.iter().any(|start| report.starts_with(start));
    let place = if kind == "RangeError" { "" } else { lines[frame] };
    Some(CrashReport::new(kind, message, place, is_fault))
}

fn is_dotted_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || "_.<>".contains(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_runtimes_fault_is_told_from_a_programs_own_exception() {
        let python = |last| {
            format!(
                "Traceback (most recent call last):\n  File \"p.py\", line 4, in s\n    t[i]\n{last}"
            )
        };
        let rust =
            |last| format!("\nthread 'main' (7) panicked at src/main.rs:2:5:\n{last}\nnote: run");
        let go = |first| format!("{first}\n\ngoroutine 1 [running]:\nmain.s()\n\t/p.go:9 +0x1d");
        let java = |kind| format!("Exception in thread \"main\" {kind}\n\tat P.main(P.java:3)");
        let node = |first| format!("/p.js:1\nx.y\n^\n\n{first}\n    at s (/p.js:1:3)");
        for (output, expected) in [
            (python("IndexError: string index out of range"), Some(("IndexError", true))),
            (
                python("AttributeError: 'NoneType' object has no attribute 'x'"),
                Some(("AttributeError", true)),
            ),
            (
                python("RecursionError: maximum recursion depth exceeded"),
                Some(("RecursionError", true)),
            ),
            (
                python("json.decoder.JSONDecodeError: IndexError"),
                Some(("json.decoder.JSONDecodeError", false)),
            ),
            (python("IndexError: x\n\n") + &python("ParseError"), Some(("ParseError", false))),
            (rust("index out of bounds: the len is 0 but the index is 0"), Some(("panic", true))),
            (rust("attempt to subtract with overflow"), Some(("panic", true))),
            (rust("called `Result::unwrap()` on an `Err` value: Syntax"), Some(("panic", false))),
            (
                go("panic: runtime error: index out of range [1] with length 1"),
                Some(("panic", true)),
            ),
            (go("fatal error: stack overflow"), Some(("fatal error", true))),
            (go("panic: syntax error"), Some(("panic", false))),
            (
                java("java.lang.NullPointerException"),
                Some(("java.lang.NullPointerException", true)),
            ),
            (java("ParseException: at 3"), Some(("ParseException", false))),
            (
                node("TypeError: Cannot read properties of null (reading 'y')"),
                Some(("TypeError", true)),
            ),
            (node("SyntaxError: Unexpected token"), Some(("SyntaxError", false))),
            (
                "==12==ERROR: AddressSanitizer: heap-buffer-overflow on".into(),
                Some(("AddressSanitizer", true)),
            ),
            (
                "p.c:3:14: runtime error: signed integer overflow".into(),
                Some(("UndefinedBehaviorSanitizer", true)),
            ),
            ("input.txt:3:14: runtime error: division by zero".into(), None),
            ("syntax error near `IndexError: index out of bounds`".into(), None),
        ] {
            let found = CrashReport::find(&output);
            assert_eq!(
                found.as_ref().map(|own| (own.kind.as_str(), own.is_fault)),
                expected,
                "{output}"
            );
        }
    }
}
