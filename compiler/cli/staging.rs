//! Outputs are made in a hidden folder beside their place, and moved there once all are whole.
//! So a failure leaves an earlier output as it was.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::failure::{Failure, Outcome};

/// Makes a single output.
pub fn write(output: &Path, text: &str) -> Outcome {
    let mut staging = Staging::beside(output)?;
    staging.write(output, text.as_bytes())?;
    staging.commit()
}

/// Makes an output that takes long to write. Until it is whole it is in a file with no name, so
/// that Ctrl-C leaves nothing behind.
pub fn write_slowly<T>(output: &Path, write: impl FnOnce(File) -> io::Result<T>) -> Outcome<T> {
    let failure = |error: io::Error| Failure::file("write", output, &error);
    refuse_special(output)?;
    let mut unnamed = tempfile::tempfile_in(folder_of(output)?).map_err(failure)?;
    let result = unnamed.try_clone().and_then(write).map_err(failure)?;
    let mut staging = Staging::beside(output)?;
    let mut staged = File::create(staging.stage(output)?).map_err(failure)?;
    unnamed.rewind().and_then(|()| io::copy(&mut unnamed, &mut staged)).map_err(failure)?;
    staging.commit().map(|()| result)
}

fn folder_of(output: &Path) -> Outcome<&Path> {
    match output.parent().filter(|parent| !parent.as_os_str().is_empty()) {
        None => Ok(Path::new(".")),
        Some(folder) if folder.is_dir() => Ok(folder),
        Some(folder) => Err(Failure::Usage(format!(
            "cannot write `{}`: there is no folder `{}`",
            output.display(),
            folder.display()
        ))),
    }
}

/// Moving a file into place would replace a device or a pipe.
fn refuse_special(output: &Path) -> Outcome {
    if output.metadata().is_ok_and(|existing| !existing.is_file()) || output.file_name().is_none() {
        return Err(Failure::Usage(format!(
            "cannot write `{}`: it is not a regular file",
            output.display()
        )));
    }
    Ok(())
}

pub struct Staging {
    folder: TempDir,
    /// What to move where.
    moves: Vec<(PathBuf, PathBuf)>,
}

impl Staging {
    pub fn beside(output: &Path) -> Outcome<Self> {
        let parent = folder_of(output)?;
        let folder = tempfile::Builder::new().prefix(".plcc-").tempdir_in(parent);
        let folder =
            folder.map_err(|error| Failure::file("write", output, &error.kind().into()))?;
        Ok(Self { folder, moves: Vec::new() })
    }

    /// A folder for files that are only needed on the way.
    pub fn scratch(&self) -> &Path {
        self.folder.path()
    }

    /// Where to make the file that is to become `output`.
    pub fn stage(&mut self, output: &Path) -> Outcome<PathBuf> {
        refuse_special(output)?;
        let staged = self.scratch().join(format!("output{}", self.moves.len()));
        self.moves.push((staged.clone(), output.to_owned()));
        Ok(staged)
    }

    pub fn write(&mut self, output: &Path, bytes: &[u8]) -> Outcome {
        fs::write(self.stage(output)?, bytes)
            .map_err(|error| Failure::file("write", output, &error))
    }

    pub fn commit(self) -> Outcome {
        self.moves.iter().try_for_each(|(staged, output)| {
            fs::rename(staged, output).map_err(|error| Failure::file("write", output, &error))
        })
    }
}
