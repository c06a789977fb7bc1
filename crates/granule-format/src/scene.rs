//! Loading a scene.

use std::fs;
use std::path::{Path, PathBuf};

use granule_io::read_text;

use crate::description::Description;
use crate::error::{SceneError, similar_file};
use crate::examples::Example;
use crate::text::{Document, require_short};
use crate::validate;
use crate::wording::nearest;

/// A scene whose text has been read and checked. Of the files that it names, only its tables have been opened.
#[derive(Debug)]
pub struct Scene {
    name: String,
    /// The folder that the scene's paths are relative to.
    pub folder: PathBuf,
    /// The text with its overrides applied, which gives errors their file and line.
    pub document: Document,
    /// The values. They are not checked again, so code that builds from a scene may panic if they are made invalid.
    pub description: Description,
}

impl Scene {
    /// Loads the file at `path`, or else the [`Example`] of that name. Each override is `KEY=VALUE`, as in
    /// `materials.ore.friction=0.4`.
    ///
    /// # Errors
    ///
    /// If there is no such scene, or it is malformed, or one of its values has no physical meaning.
    pub fn load(path: impl AsRef<Path>, overrides: &[&str]) -> Result<Self, SceneError> {
        let input = Input::read(path.as_ref(), Example::ALL)?;
        Self::parse(&input.origin, &input.text, input.folder, overrides)
    }

    /// Reads a scene from `text`. Errors call it `origin`, and its paths are relative to `folder`.
    ///
    /// # Errors
    ///
    /// If the text is malformed, or one of its values has no physical meaning.
    pub fn parse(
        origin: &str,
        text: &str,
        folder: impl Into<PathBuf>,
        overrides: &[&str],
    ) -> Result<Self, SceneError> {
        let document = Document::parse(origin, text, overrides)?;
        let name = stem(origin).unwrap_or("scene").to_owned();
        Self::from_document(name, folder.into(), document)
    }

    /// Decodes and checks a parsed `document`. The scene is called `name`, and its paths are relative to `folder`.
    ///
    /// # Errors
    ///
    /// If the document is not a scene, or one of its values has no physical meaning.
    pub fn from_document(
        name: String,
        folder: PathBuf,
        document: Document,
    ) -> Result<Self, SceneError> {
        validate::features(document.root())?;
        let mut description = validate::decode_with_reductions(document.root())?;
        validate::resolve_timed_values(&mut description, &folder, document.root())?;
        validate::values(&description, document.root())?;
        Ok(Self {
            name,
            folder,
            document,
            description,
        })
    }

    /// The scene's name: that of its file without the extension, or that of the built-in example.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// The text of a file or of a built-in example.
#[derive(Debug)]
#[non_exhaustive]
pub struct Input {
    /// The path or the example's name, as errors show it.
    pub origin: String,
    /// The decoded text.
    pub text: String,
    /// The folder that paths in the text are relative to.
    pub folder: PathBuf,
}

impl Input {
    /// The name of the file without its extension, if that can name a folder.
    pub fn stem(&self) -> Option<&str> {
        stem(&self.origin)
    }

    /// Reads the file at `path`, or else takes the one of `examples` with that name. It is an error if there is
    /// neither.
    pub fn read(path: &Path, examples: &[Example]) -> Result<Self, SceneError> {
        let origin = path.display().to_string();
        let example = examples.iter().find(|example| example.name == origin);
        if let Some(&example) = example.filter(|_| !path.is_file()) {
            return Ok(example.into());
        }
        if let Ok(metadata) = fs::metadata(path) {
            require_short(&origin, metadata.len())?;
        }
        let text = read_text(path).map_err(|error| {
            let mut error = SceneError::from(error);
            if matches!(path.try_exists(), Ok(false)) {
                let examples: Vec<_> = examples.iter().map(|example| example.name).collect();
                let meant =
                    similar_file(path).or_else(|| nearest(&origin, &examples).map(PathBuf::from));
                let examples = examples.join(", ");
                error.cause = format!("`{origin}` is neither a file nor a built-in example");
                error.fix = match meant {
                    Some(meant) => format!("did you mean `{}`?", meant.display()),
                    None => format!("check the path, or name one of the examples: {examples}"),
                };
            }
            error
        })?;
        Ok(Self {
            origin,
            text,
            folder: path.parent().unwrap_or(Path::new("")).to_owned(),
        })
    }
}

impl From<Example> for Input {
    fn from(example: Example) -> Self {
        Self {
            origin: example.name.to_owned(),
            text: example.text.to_owned(),
            folder: PathBuf::new(),
        }
    }
}

/// A file's name without its extension, if that can name a folder.
fn stem(origin: &str) -> Option<&str> {
    let stem = Path::new(origin).file_stem()?.to_str();
    stem.filter(|stem| !stem.trim_matches('.').is_empty())
}
