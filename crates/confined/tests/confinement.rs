//! A shell stands in for ffmpeg, and tells what it was given or does what ffmpeg must not.
#![allow(clippy::unwrap_used)]

use std::{io::Read, path::Path, time::Duration};

use ethos_confined::{self as confined, Ending, INPUT, Limits};

const LIMITS: Limits =
    Limits { memory: 256 << 20, processor_seconds: 1, wall_time: Duration::from_secs(60), variables: &[] };

fn run(script: &str, limits: Limits) -> (Ending, String) {
    let mut said = String::new();
    let read = |mut output: std::process::ChildStdout| output.read_to_string(&mut said).is_ok();
    (confined::run(Path::new("/bin/sh"), ["-c", script], b"the file", limits, read).unwrap(), said)
}

fn said(script: &str) -> String {
    let (ending, said) = run(script, LIMITS);
    assert_eq!(ending, Ending::Succeeded);
    said.trim().into()
}

#[test]
fn it_gets_limits_that_it_cannot_raise_a_lower_priority_and_no_environment() {
    assert_eq!(said("ulimit -Hv; ulimit -Ht; ulimit -Hf; ulimit -Hc"), "262144\n1\n0\n0");
    let ours = rustix::process::getpriority_process(None).unwrap();
    assert_eq!(said("nice"), (ours + 10).min(19).to_string());
    assert_eq!(said("wc -c < /proc/$$/environ"), "0");
}

#[test]
fn its_file_can_be_read_twice_and_has_no_name_to_leave_behind() {
    assert_eq!(said(&format!("cat {INPUT} {INPUT}")), "the filethe file");
    assert_eq!(said(&format!("stat -L -c %h {INPUT}")), "0");
}

#[test]
fn it_is_killed_past_its_processor_time_or_its_wall_time_with_whatever_it_started() {
    assert_eq!(run("while :; do :; done", LIMITS).0, Ending::Killed);
    // The output ends only when the child, which holds it open, is dead too.
    let brief = Limits { wall_time: Duration::from_millis(100), ..LIMITS };
    assert_eq!(run("sleep 1000 & wait", brief).0, Ending::Killed);
}

#[test]
fn one_whose_output_is_no_longer_wanted_is_killed_and_a_complaint_is_kept_short() {
    let ending = confined::run(Path::new("/bin/sh"), ["-c", "sleep 1000"], &[], LIMITS, |_| false);
    assert_eq!(ending.unwrap(), Ending::Killed);
    let Ending::Failed(complaint) = run("yes | head -c 1000000 >&2; exit 1", LIMITS).0 else { panic!() };
    assert_eq!(complaint.len(), 4096);
}

#[test]
fn work_in_the_background_lowers_only_its_own_priority() {
    let priority = || rustix::process::getpriority_process(None).unwrap();
    let ours = priority();
    assert_eq!((confined::in_the_background(priority), priority()), ((ours + 10).min(19), ours));
}
