//! Reading one part of a scene by itself, for a simulation that is already running. Paths are relative to the working folder.

use super::{bodies, fields, timed};
use crate::description::{Body, Description, Fields, Motion};
use crate::error::SceneError;
use crate::text::{Document, Place};

/// The text of one value of a scene, such as a body.
#[derive(Debug)]
pub struct Part {
    document: Document,
    key: &'static str,
}

impl Part {
    /// Parses `text`, which errors call `key`. It is an error if the text is malformed.
    pub fn parse(key: &'static str, text: &str) -> Result<Self, SceneError> {
        let document = Document::parse(&format!("<{key}>"), &format!("({key}: {text}\n)"), &[])?;
        Ok(Self { document, key })
    }

    /// The value's place, for errors.
    pub fn place(&self) -> Place<'_> {
        self.document.root().key(self.key)
    }

    /// The value as a body that joins `scene` under a `name`. It is an error if a scene could not have it.
    pub fn body(&self, scene: &Description, name: &str) -> Result<Body, SceneError> {
        let (mut body, at): (Body, _) = (self.place().decode()?, self.place());
        timed::resolve_lone_motion(&mut body.motion, at.key("motion"))?;
        bodies::check(scene, name, &body, at).map(|()| body)
    }

    /// The value as the motion of a `body` of `scene`. It is an error if that body could not have it.
    pub fn motion(&self, scene: &Description, body: &Body) -> Result<Motion, SceneError> {
        let mut motion = self.place().decode()?;
        timed::resolve_lone_motion(&mut motion, self.place())?;
        bodies::motion(scene, body, &motion, self.place()).map(|()| motion)
    }

    /// The value as the `fields` of `scene`. It is an error if the scene could not have them.
    pub fn fields(&self, scene: &Description) -> Result<Fields, SceneError> {
        let given = self.place().decode()?;
        fields::check(scene, &given, self.place()).map(|()| given)
    }
}
