//! Runs a program on a stranger's file, with limits that it cannot raise and nothing else of ours.

use std::{
    ffi::OsStr,
    io::{self, Read, Seek, Write},
    os::unix::process::{CommandExt, ExitStatusExt},
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    path::{Path, PathBuf},
    process::{ChildStdout, Command, Stdio},
    sync::mpsc,
    time::Duration,
};

use rustix::process::{self, Pid, Resource, Rlimit, Signal, WaitId, WaitIdOptions};

/// The name under which the program opens its file.
pub const INPUT: &str = "/dev/stdin";
/// Where a shell looks when it has no `PATH`.
const USUAL_PATH: &str = "/usr/local/bin:/usr/bin:/bin";
const NICENESS: i32 = 10;
const LONGEST_COMPLAINT: u64 = 4096;

#[derive(Clone, Copy)]
pub struct Limits {
    /// Of address space, in bytes.
    pub memory: u64,
    pub processor_seconds: u64,
    pub wall_time: Duration,
    /// All of its environment.
    pub variables: &'static [(&'static str, &'static str)],
}

#[derive(Debug, PartialEq, Eq)]
pub enum Ending {
    Succeeded,
    /// With the start of what it wrote to standard error.
    Failed(String),
    /// By one of its limits, or because its output was no longer wanted.
    Killed,
}

/// A name with a slash is a path. Any other is looked for on `PATH`.
pub fn find(name: &str) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_else(|| USUAL_PATH.into());
    let mut places: Vec<_> = std::env::split_paths(&folders).map(|folder| folder.join(name)).collect();
    if name.contains('/') {
        places = vec![name.into()];
    }
    places.into_iter().find(|place| place.is_file()).and_then(|place| std::path::absolute(place).ok())
}

/// `read` takes the program's output, and says whether it read to the end. If not, the program is killed.
pub fn run(
    program: &Path,
    arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    input: &[u8],
    limits: Limits,
    read: impl FnOnce(ChildStdout) -> bool,
) -> io::Result<Ending> {
    // It can seek in this, unlike in a pipe. The file has no name, so it is gone however this process ends.
    let mut file = tempfile::tempfile()?;
    file.write_all(input)?;
    file.rewind()?;
    let mut command = Command::new(program);
    command
        .args(arguments)
        .env_clear()
        .envs(limits.variables.iter().copied())
        .current_dir("/")
        .process_group(0);
    command.stdin(file).stdout(Stdio::piped()).stderr(Stdio::piped());
    let niceness = process::getpriority_process(None)? + NICENESS;
    #[allow(unsafe_code, reason = "the limits must hold before the program's first instruction")]
    // SAFETY: `confine` only makes system calls. It takes no lock and allocates nothing.
    unsafe {
        command.pre_exec(move || confine(limits, niceness));
    }
    let mut child = command.spawn()?;
    let (id, output, errors) = (Pid::from_child(&child), child.stdout.take(), child.stderr.take());
    // With whatever it has started. Until it is reaped below, its id is nobody else's.
    let kill = move || process::kill_process_group(id, Signal::KILL).unwrap_or_default();
    let (running, ended) = mpsc::channel::<()>();
    let (was_read, complaint) = std::thread::scope(|scope| {
        scope.spawn(move || {
            let _ = ended.recv_timeout(limits.wall_time);
            kill();
        });
        let complaint = scope.spawn(|| errors.map(start_of).unwrap_or_default());
        // A panic waits until the program has been killed and reaped.
        let was_read = catch_unwind(AssertUnwindSafe(|| output.is_some_and(read)));
        if matches!(was_read, Ok(true)) {
            let _ = rustix::io::retry_on_intr(|| {
                process::waitid(WaitId::Pid(id), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT)
            });
        }
        drop(running);
        (was_read, complaint.join().unwrap_or_default())
    });
    let status = child.wait()?;
    was_read.unwrap_or_else(|panic| resume_unwind(panic));
    Ok(match status {
        status if status.success() => Ending::Succeeded,
        status
            if [Signal::KILL, Signal::XCPU].iter().any(|signal| status.signal() == Some(signal.as_raw())) =>
        {
            Ending::Killed
        }
        _ => Ending::Failed(complaint),
    })
}

/// Has this thread give way to the process's others, though less than background work does.
pub fn give_way() {
    lower_priority(NICENESS / 2);
}

/// Only Linux gives a thread a priority of its own.
fn lower_priority(by: i32) {
    if cfg!(target_os = "linux") {
        let _ = process::nice(by);
    }
}

/// Does long work of our own on a thread with the same low priority as the programs.
pub fn in_the_background<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let lowered = || {
        lower_priority(NICENESS);
        work()
    };
    std::thread::scope(|scope| scope.spawn(lowered).join()).unwrap_or_else(|panic| resume_unwind(panic))
}

fn confine(Limits { memory, processor_seconds, .. }: Limits, niceness: i32) -> io::Result<()> {
    for (resource, most) in [
        (Resource::As, memory),
        (Resource::Cpu, processor_seconds),
        (Resource::Fsize, 0),
        (Resource::Core, 0),
    ] {
        let most = Some(process::getrlimit(resource).maximum.map_or(most, |inherited| inherited.min(most)));
        process::setrlimit(resource, Rlimit { current: most, maximum: most })?;
    }
    process::setpriority_process(None, niceness)?;
    #[cfg(target_os = "linux")]
    process::set_parent_process_death_signal(Some(Signal::KILL))?;
    Ok(())
}

/// The rest is read too, or the program would wait for room to write.
fn start_of(mut errors: impl Read) -> String {
    let mut start = Vec::new();
    let _ = errors
        .by_ref()
        .take(LONGEST_COMPLAINT)
        .read_to_end(&mut start)
        .and_then(|_| io::copy(&mut errors, &mut io::sink()));
    String::from_utf8_lossy(&start).into()
}
