//! The files in a zip or a folder. Each is found by its place, so no name inside a zip is ever used as a path.

use std::{
    fs::File,
    io::{self, BufReader, Read, Seek, SeekFrom},
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use ethos_domain::{Invalid, exchange};
use parking_lot::Mutex;
use zip::{ZipArchive, result::ZipError};

/// A zip's directory is held in memory. This much of it names about 300,000 files.
const LONGEST_DIRECTORY: u64 = 32 << 20;

pub struct Members {
    pub names: Vec<String>,
    within: Within,
}

enum Within {
    Zip(Mutex<ZipArchive<Rationed>>),
    Folder(Vec<PathBuf>),
}

impl Members {
    pub fn is_a_zip(start: &[u8]) -> bool {
        matches!(start, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
    }

    pub fn of_zip(file: File) -> Result<Self, Invalid> {
        if file.metadata().is_ok_and(|file| file.len() > exchange::MAX_BUNDLE_BYTES) {
            return Err(Invalid::new(exchange::BUNDLE_TOO_LARGE));
        }
        let left = Arc::new(AtomicU64::new(LONGEST_DIRECTORY));
        let zip = ZipArchive::new(Rationed { file: BufReader::new(file), left: Arc::clone(&left) }).map_err(|_| {
            Invalid::new("The zip is damaged or cut short, or it holds over 300,000 files. Download or make it again. \
                Is it a workbook? Save the sheet as CSV, and import that.")
        })?;
        left.store(u64::MAX, Relaxed);
        let names =
            (0..zip.len()).map(|place| zip.name_for_index(place).unwrap_or_default().into()).collect();
        Ok(Self { names, within: Within::Zip(Mutex::new(zip)) })
    }

    /// Each file with its name inside the folder.
    pub fn of_folder(files: Vec<(String, PathBuf)>) -> Self {
        let (names, paths) = files.into_iter().unzip();
        Self { names, within: Within::Folder(paths) }
    }

    /// At most one byte more than `most`, whatever length a zip claims.
    pub fn read(&self, place: usize, most: u64) -> Result<Vec<u8>, Invalid> {
        let all = |file: &mut dyn Read, length: u64| {
            let mut bytes = Vec::with_capacity(length.min(most) as usize + 1);
            file.take(most + 1).read_to_end(&mut bytes).map(|_| bytes)
        };
        let read = match &self.within {
            Within::Folder(paths) => File::open(&paths[place]).and_then(|mut file| {
                let length = file.metadata()?.len();
                all(&mut file, length)
            }),
            Within::Zip(zip) => match zip.lock().by_index(place) {
                Ok(mut file) => {
                    let length = file.size();
                    all(&mut file, length)
                }
                Err(ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_)) => {
                    return Err(Invalid::new(
                        "It has a password, or an unusual compression. Unpack the zip, and import the folder.",
                    ));
                }
                Err(error) => Err(error.into()),
            },
        };
        read.map_err(|error| Invalid(format!("It could not be read: {error}.")))
    }
}

/// Fails once it has given so many bytes.
struct Rationed {
    /// What the buffer reads ahead must not count: each of the directory's entries ends in a seek, which empties it.
    file: BufReader<File>,
    left: Arc<AtomicU64>,
}

impl Read for Rationed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        let spent = self.left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(count as u64));
        spent.map(|_| count).map_err(|_| io::ErrorKind::FileTooLarge.into())
    }
}

impl Seek for Rationed {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

    use super::*;

    /// Its files begin so far into it, after a hole.
    fn zip_of(count: usize, start: u64) -> Members {
        let mut file = tempfile::tempfile().unwrap();
        file.seek(SeekFrom::Start(start)).unwrap();
        let (mut zip, stored) = (
            ZipWriter::new(file),
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
        );
        for number in 0..count {
            zip.start_file(format!("pictures/{number:032}.jpg"), stored).unwrap();
            write!(zip, "{number}").unwrap();
        }
        Members::of_zip(zip.finish().unwrap()).unwrap()
    }

    #[test]
    fn a_zip_may_have_more_files_and_bytes_than_the_first_format_allowed() {
        assert_eq!(zip_of(70_000, 0).read(69_999, 100).unwrap(), b"69999");
        assert_eq!(zip_of(2, 5 << 30).read(1, 100).unwrap(), b"1");
    }
}
