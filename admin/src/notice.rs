//! What a task says while it runs.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// Something that was done, or that is as it should be.
    Info(String),
    Warning(String),
}

/// Whoever passes notices on to a person.
pub type Notify<'a> = &'a dyn Fn(Notice);
