//! The parts of `platen_admin` that also have a public path in this crate. Where this crate's
//! version needs the terminal or the command line, it stands in for the one that it is built on.

pub mod devices {
    pub use platen_admin::devices::{
        are_one_device, ask, automatic, is_bluetooth, is_under_udev, links, node_of, numbered,
        remembered, usb_nodes,
    };

    pub mod survey {
        pub use platen_admin::devices::survey::{Device, Survey, device_of, queues_of};

        pub use crate::commands::choice::Choice;
    }
}

pub mod install {
    pub use platen_admin::install::{Root, replace_file};

    pub mod activation {
        use platen_admin::install::activation;
        pub use platen_admin::install::activation::release;

        use crate::terminal::pass_on;

        pub fn activate() -> anyhow::Result<()> {
            activation::activate(&pass_on)
        }

        pub fn deactivate() -> anyhow::Result<()> {
            activation::deactivate(&pass_on)
        }
    }

    pub mod files {
        use clap::CommandFactory;
        pub use platen_admin::install::files::{
            DEFAULT_PREFIX, File, MIME_RULES, RULES, backend, filter, parse_prefix,
        };

        use crate::commands::CommandLine;

        pub fn all(prefix: &std::path::Path) -> anyhow::Result<Vec<File>> {
            crate::help_files::installation(prefix, CommandLine::command())
        }
    }
}
