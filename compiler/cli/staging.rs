//! Outputs are made in a hidden folder beside their place, and moved there once all are whole.
//! So a failure leaves an earlier output as it was.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::failure::{Failure, Outcome};

pub struct Staging {
    folder: TempDir,
    /// What to move where.
    moves: Vec<(PathBuf, PathBuf)>,
}

impl Staging {
    pub fn beside(output: &Path) -> Outcome<Self> {
        let parent = output
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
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
        if output.metadata().is_ok_and(|existing| !existing.is_file())
            || output.file_name().is_none()
        {
            return Err(Failure::Usage(format!(
                "cannot write `{}`: it is not a regular file",
                output.display()
            )));
        }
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
