//! The verdicts on keys as JUnit XML: a suite for each file and a case for each claim.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::file::File;
use crate::base::diagnostic::{Error, Result};
use crate::base::wording::printable;
use crate::key::Status;

/// `is_silent` names the files that fail for having no claim.
pub fn junit(
    files: &[File],
    allow_unread: bool,
    is_silent: impl Fn(&File) -> bool,
) -> Result<String> {
    let mut report = Report::new("sentential key check");
    for file in files {
        report.add_test_suite(suite(file, allow_unread, is_silent(file)));
    }
    report.to_string().map_err(|error| Error::new(format!("cannot make the JUnit report: {error}")))
}

fn suite(file: &File, allow_unread: bool, is_silent: bool) -> TestSuite {
    let name = printable(&file.name).into_owned();
    let mut suite = TestSuite::new(&*name);
    let mut add =
        |title: String, line: Option<usize>, mut status: TestCaseStatus, message: &str| {
            status.set_message(&*printable(message));
            let mut case = TestCase::new(title, status);
            case.set_classname(&*name);
            case.extra.insert("file".into(), name.as_str().into());
            case.extra.extend(line.map(|line| ("line".into(), line.to_string().into())));
            suite.add_test_case(case);
        };
    let error = || TestCaseStatus::non_success(NonSuccessKind::Error);
    let failure = || TestCaseStatus::non_success(NonSuccessKind::Failure);
    let claims: Vec<_> = file.claims_and_known().collect();
    for same in claims.chunk_by(|a, b| a.0.line == b.0.line) {
        for (at, &(claim, is_known)) in same.iter().enumerate() {
            let status = match claim.status {
                _ if is_known => TestCaseStatus::skipped(),
                Status::Right => TestCaseStatus::success(),
                Status::Wrong => failure(),
                Status::Unread if allow_unread => TestCaseStatus::skipped(),
                Status::Unread => error(),
            };
            let again = if at > 0 { format!(" ({})", at + 1) } else { String::new() };
            let line = file.shown(claim.line);
            let title = format!("line {line}: {}{again}", claim.topic.key());
            add(title, Some(line), status, &file.message(&claim.message));
        }
    }
    for lost in &file.comparison.lost {
        let line = file.shown(*lost.start());
        add(format!("line {line}: lost"), Some(line), failure(), &file.lost_message(lost));
    }
    match &file.outcome {
        Err(reason) => add("file".to_owned(), None, error(), &reason.to_string()),
        Ok(_) if is_silent => add("file".to_owned(), None, error(), "no claim was checked"),
        Ok(_) if claims.is_empty() => {
            add("file".to_owned(), None, TestCaseStatus::skipped(), "no claim found");
        }
        Ok(_) => {}
    }
    suite
}
