//! The arguments that name one device.

use platen_admin::devices::survey;
use platen_backend::DeviceUri;

/// Narrows a command to one device.
#[derive(clap::Args, Default)]
pub struct Choice {
    /// Only this queue's device
    queue: Option<String>,
    /// Only this device, which needs no queue
    #[arg(short, long, value_name = "URI", conflicts_with = "queue")]
    device: Option<DeviceUri>,
}

impl From<Choice> for survey::Choice {
    fn from(Choice { queue, device }: Choice) -> Self {
        Self { queue, device }
    }
}
