//! Has tesseract read a page.

use std::{io::Read, path::PathBuf, process::ChildStdout, time::Duration};

use ethos_confined::{self as confined, Ending, Limits};
use ethos_domain::{Reading, shortened};
use image::GrayImage;

const LIMITS: Limits = Limits {
    memory: 768 << 20,
    processor_seconds: 10,
    wall_time: Duration::from_secs(60),
    // It would otherwise take every core, and be no quicker for it.
    variables: &[("OMP_THREAD_LIMIT", "1")],
};
const LONGEST_OUTPUT: u64 = 4 << 20;
/// Of 100. What it is less sure of is mostly a pattern that it took for letters.
const LEAST_CONFIDENCE: f32 = 50.0;

#[derive(Clone, Debug)]
pub struct Tesseract {
    pub program: PathBuf,
    /// Those of the wanted languages that it has. There is at least one.
    pub languages: Vec<String>,
    pub lacking: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    /// A fine pattern can do that.
    #[error("tesseract took too long, so only its QR codes were read.")]
    TooCostly,
    /// It may well be no fault of the picture's.
    #[error("tesseract failed, so only its QR codes were read: {0}.")]
    Broken(String),
}

impl Tesseract {
    /// `languages` are written as `eng+rus`. The error says why it would read nothing.
    pub fn at(program: PathBuf, languages: &str) -> Result<Self, String> {
        let mut found = Self { program, languages: Vec::new(), lacking: Vec::new() };
        let installed = match found.run(&["--list-langs"], &[]) {
            Ok(installed) => installed,
            Err(Failure::Broken(cause)) => return Err(cause),
            Err(Failure::TooCostly) => return Err("it did not answer".into()),
        };
        let wanted =
            languages.split(['+', ',', ' ']).filter(|language| !language.is_empty()).map(String::from);
        (found.languages, found.lacking) =
            wanted.partition(|language| installed.lines().any(|line| line.trim() == language));
        if found.languages.is_empty() {
            Err(format!("it has none of the languages {languages}"))
        } else {
            Ok(found)
        }
    }

    /// It is given only pixels that were decoded here, and never a stranger's own file.
    pub(crate) fn read(&self, page: &GrayImage) -> Result<String, Failure> {
        let file = [format!("P5\n{} {}\n255\n", page.width(), page.height()).as_bytes(), page].concat();
        // Mode 11 looks for words anywhere, in no order.
        let options = "stdin stdout --psm 11 --dpi 150 -c tessedit_do_invert=0 -c tessedit_create_tsv=1 -l";
        let languages = self.languages.join("+");
        Ok(legible_lines(&self.run(&options.split(' ').chain([&*languages]).collect::<Vec<_>>(), &file)?))
    }

    fn run(&self, arguments: &[&str], input: &[u8]) -> Result<String, Failure> {
        let mut said = Vec::new();
        let read = |output: ChildStdout| {
            output
                .take(LONGEST_OUTPUT)
                .read_to_end(&mut said)
                .is_ok_and(|length| (length as u64) < LONGEST_OUTPUT)
        };
        match confined::run(&self.program, arguments, input, LIMITS, read) {
            Ok(Ending::Succeeded) => Ok(String::from_utf8_lossy(&said).into()),
            Ok(Ending::Killed) => Err(Failure::TooCostly),
            Ok(Ending::Failed(complaint)) => {
                Err(Failure::Broken(shortened(complaint.lines().next().unwrap_or("it failed"), 120)))
            }
            Err(error) => Err(Failure::Broken(error.to_string())),
        }
    }
}

/// Each row of the table has the numbers of its block, paragraph and line from its third cell on, and ends in a confidence and a word.
fn legible_lines(table: &str) -> String {
    let (mut text, mut last_line) = (String::new(), None);
    for row in table.lines() {
        let cells: Vec<_> = row.split('\t').collect();
        let &[_, _, block, paragraph, line, .., confidence, word] = &cells[..] else { continue };
        let word = word.replace(char::is_control, "");
        if confidence.parse().is_ok_and(|confidence: f32| confidence >= LEAST_CONFIDENCE)
            && !word.trim().is_empty()
        {
            let is_same_line = last_line.replace((block, paragraph, line)) == Some((block, paragraph, line));
            text.extend([if is_same_line { " " } else { "\n" }, word.trim()]);
        }
    }
    // A line with no word in it is an edge or a speck.
    let has_a_word = |line: &&str| {
        line.split(|c: char| !c.is_alphanumeric())
            .any(|word| word.chars().count() >= 3 || !word.chars().all(|c| c < '\u{2e80}'))
    };
    text.lines()
        .filter(has_a_word)
        .collect::<Vec<_>>()
        .join("\n")
        .chars()
        .take(Reading::LONGEST_TEXT)
        .collect()
}
