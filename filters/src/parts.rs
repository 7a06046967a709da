//! What a document offers for an option to pick from: its layers, its pens or its columns.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    /// The option that picks it, such as `Layers`.
    pub option: &'static str,
    /// What that option calls it.
    pub value: String,
    /// What a person calls it.
    pub label: String,
    /// The value of the part that this one is inside.
    pub within: Option<String>,
    /// Whether the job has it.
    pub is_chosen: bool,
}

impl Part {
    pub(crate) fn named(option: &'static str, name: &str) -> Self {
        Self {
            option,
            value: name.to_owned(),
            label: name.to_owned(),
            within: None,
            is_chosen: true,
        }
    }
}
