use platen::families::Family;
use platen_backend::DeviceUri;
use platen_sim::{Clock, Device, Host, Port, Settings};

/// A simulated device on a pseudo-terminal, for real programs to open.
pub struct Simulator {
    pub host: Host,
    pub uri: DeviceUri,
}

impl Simulator {
    pub fn start(family: &str, settings: &str) -> Self {
        Self::on_clock(family, settings, Clock::Virtual)
    }

    pub fn on_clock(family: &str, settings: &str, clock: Clock) -> Self {
        let (family, settings) =
            (Family::named(family).unwrap(), Settings::parse(settings).unwrap());
        let device = (family.simulator.build)(&settings).unwrap();
        let host = Host::start(device, Port::pseudo_terminal().unwrap(), clock).unwrap();
        Self { uri: family.simulator_uri(host.path().to_str().unwrap(), &settings), host }
    }

    pub fn look<D: Device, T>(&self, visit: impl FnOnce(&mut D) -> T) -> T {
        self.host.with(|device, _| visit(device.downcast().unwrap()))
    }

    pub fn act(&self, action: &str) {
        self.host.with(|device, now| device.act(action, now)).unwrap();
    }

    /// All the paper as text, with a form feed between sheets.
    pub fn text(&self) -> String {
        String::from_utf8(self.host.with(|device, _| device.export("txt")).unwrap()).unwrap()
    }
}
