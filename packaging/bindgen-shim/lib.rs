//! The calls of bindgen 0.50 that the build script of `cups-sys` makes.

#[derive(Default)]
pub struct Builder(current::Builder);

impl Builder {
    pub fn header(self, path: &str) -> Self {
        Self(self.0.header(path))
    }

    pub fn opaque_type(self, name: &str) -> Self {
        Self(self.0.opaque_type(name))
    }

    pub fn layout_tests(self, is_wanted: bool) -> Self {
        Self(self.0.layout_tests(is_wanted))
    }

    pub fn blacklist_item(self, name: &str) -> Self {
        Self(self.0.blocklist_item(name))
    }

    /// Binds what CUPS's own headers declare, since the C library's differ from system to system.
    pub fn generate(self) -> Result<current::Bindings, current::BindgenError> {
        self.0.allowlist_file(".*/cups/[^/]*").formatter(current::Formatter::None).generate()
    }
}
