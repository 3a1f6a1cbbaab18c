//! Finds and reads the files that a command names.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use plcc_source::{CodePage, Decoded, Origin, SourceMap, decode};
use walkdir::WalkDir;

use crate::failure::{Failure, Outcome};

/// What a folder is searched for.
pub const SOURCE_EXTENSIONS: [&str; 5] = ["st", "il", "ld", "sfc", "iec"];
const VENDOR_EXTENSIONS: [&str; 9] =
    ["scl", "awl", "pl7", "exp", "plcproj", "tcpou", "tcdut", "tcgvl", "tcio"];
const LARGEST_FILE: u64 = 256 << 20;

/// The files of a command, by what is to be done with them.
#[derive(Default)]
pub struct Files {
    pub sources: Vec<PathBuf>,
    /// C sources, objects and archives.
    pub foreign: Vec<PathBuf>,
    pub libraries: Vec<PathBuf>,
}

/// In lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Files {
    pub fn find(paths: &[PathBuf]) -> Outcome<Self> {
        let mut files = Self::default();
        for path in paths {
            match extension(path).as_str() {
                _ if path.is_dir() => files.search(path)?,
                "c" | "o" | "a" => {
                    path.metadata().map_err(|error| Failure::file("read", path, &error))?;
                    files.foreign.push(path.clone());
                }
                "h" => {
                    return Err(Failure::Usage(format!(
                        "`{}` is a header; name only the C files that include it",
                        path.display()
                    )));
                }
                "so" | "dylib" => files.libraries.push(path.clone()),
                other if other == "xml" || VENDOR_EXTENSIONS.contains(&other) => {
                    return Err(unsupported(path));
                }
                _ => files.sources.push(path.clone()),
            }
        }
        // A file may be named, and also be in a folder that is named.
        let mut seen = HashSet::new();
        files
            .sources
            .retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
        Ok(files)
    }

    fn search(&mut self, folder: &Path) -> Outcome {
        let before = self.sources.len();
        let is_shown = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
        };
        for entry in WalkDir::new(folder)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(is_shown)
        {
            let entry = entry.map_err(|error| {
                Failure::Usage(format!("cannot read `{}`: {error}", folder.display()))
            })?;
            match extension(entry.path()).as_str() {
                _ if !entry.file_type().is_file() => {}
                other if SOURCE_EXTENSIONS.contains(&other) => self.sources.push(entry.into_path()),
                other if VENDOR_EXTENSIONS.contains(&other) => {
                    return Err(unsupported(entry.path()));
                }
                _ => {}
            }
        }
        if self.sources.len() == before {
            let wanted = SOURCE_EXTENSIONS.map(|extension| format!(".{extension}")).join(", ");
            return Err(Failure::Usage(format!(
                "`{}` has no PLC sources ({wanted})",
                folder.display()
            )));
        }
        Ok(())
    }

    /// Fails if writing to `output` would destroy one of these files, or `also`.
    pub fn protect(&self, output: &Path, also: Option<&PathBuf>) -> Outcome {
        let mut inputs =
            self.sources.iter().chain(&self.foreign).chain(&self.libraries).chain(also);
        if inputs.any(|input| same_file::is_same_file(input, output).unwrap_or(false)) {
            return Err(Failure::Usage(format!(
                "`{}` is an input, so it cannot be the output too",
                output.display()
            )));
        }
        Ok(())
    }

    pub fn load(&self, code_page: Option<CodePage>) -> Outcome<SourceMap> {
        if let Some(library) = self.libraries.first() {
            return Err(Failure::Usage(format!(
                "`{}` is already built; only `plcc sim` takes it, and on its own",
                library.display()
            )));
        }
        if self.sources.is_empty() {
            return Err(Failure::Usage("none of the files is a PLC source".to_owned()));
        }
        let texts = self
            .sources
            .iter()
            .map(|path| Ok((path.display().to_string(), read_text(path, code_page)?)));
        source_map(texts.collect::<Outcome<Vec<(String, Decoded)>>>()?)
    }
}

/// The user's texts, each with its name, and then the standard blocks.
pub fn source_map(texts: impl IntoIterator<Item = (String, Decoded)>) -> Outcome<SourceMap> {
    let library = plcc_std_blocks::files()
        .map(|(name, text)| (name, Decoded { text, guessed_code_page: None }, Origin::Library));
    let mut all = texts.into_iter().map(|(name, text)| (name, text, Origin::User)).chain(library);
    let mut map = SourceMap::default();
    if !all.all(|(name, text, origin)| map.add(name, text, origin)) {
        return Err(Failure::Usage(format!(
            "the sources are over {} MiB in all, which is the limit",
            SourceMap::MAX_SIZE >> 20
        )));
    }
    Ok(map)
}

fn unsupported(path: &Path) -> Failure {
    Failure::Source(format!("`{}`: .{} files are not supported", path.display(), extension(path)))
}

pub fn read_text(path: &Path, code_page: Option<CodePage>) -> Outcome<Decoded> {
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes));
    if read.map_err(|error| Failure::file("read", path, &error))? as u64 > LARGEST_FILE {
        return Err(Failure::Usage(format!(
            "`{}` is over {} MiB, which is the limit",
            path.display(),
            LARGEST_FILE >> 20
        )));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(Failure::Usage(format!(
            "`{}` is a workbook or an archive, not text; save or export it as text",
            path.display()
        )));
    }
    Ok(decode(&bytes, code_page))
}
