//! The printer's radio: a GATT peripheral on a BlueZ adapter, which passes bare commands to a port.

use std::collections::HashMap;
use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::thread;

use zbus::fdo::ObjectManager;
use zbus::{Connection, OwnedObjectPath, OwnedVariant, Variant, block_on, connection, interface};

use crate::{Error, Port};

const APPLICATION: &str = "/printer";
const SERVICE: &str = "/printer/service";
const WRITE: &str = "/printer/service/write";
const NOTIFY: &str = "/printer/service/notify";
const CREDITS: &str = "/printer/service/credits";
const ADVERTISEMENT: &str = "/advertisement";
/// What a notification holds before a larger MTU is agreed.
const NOTIFICATION_BYTES: usize = 20;

/// The service, and the characteristics to write to and to listen to.
fn uuids(name: &str) -> [&'static str; 3] {
    match name.split('-').next() {
        Some("DP305P") => ["ff00", "ff02", "ff01"],
        Some("DP30S") => ["ffe0", "ffe2", "ffe1"],
        Some("P2") => [
            "49535343-fe7d-4ae5-8fa9-9fafd205e455",
            "49535343-8841-43f4-a8d4-ecbe34729bb3",
            "49535343-1e4d-4bd9-ba61-23c647249616",
        ],
        // The others' are not known, and a driver must find them by itself.
        _ => ["fff0", "fff2", "fff1"],
    }
}

/// Advertises as `name` on an adapter such as `hci1`, for as long as the port is open.
pub fn advertise(adapter: &str, name: &str) -> Result<Port, Error> {
    let start = || -> zbus::Result<Port> {
        let (ours, mut theirs) = UnixStream::pair()?;
        let bus = block_on(register(adapter, name, theirs.try_clone()?))?;
        thread::spawn(move || {
            let mut packet = [0; NOTIFICATION_BYTES];
            while let Ok(length @ 1..) = theirs.read(&mut packet) {
                let _ = block_on(notify(&bus, NOTIFY, &packet[..length]));
            }
        });
        Ok(Port::socket(ours)?)
    };
    start().map_err(|error| {
        Error(format!(
            "Cannot advertise on {adapter}: {error}. Check it with \"bluetoothctl list\"."
        ))
    })
}

/// As in device URIs.
pub fn address(adapter: &str) -> Result<String, Error> {
    let ask = async {
        let (path, wanted) = (format!("/org/bluez/{adapter}"), ("org.bluez.Adapter1", "Address"));
        let (bus, properties) = (Connection::system().await?, "org.freedesktop.DBus.Properties");
        let reply = bus.call_method(Some("org.bluez"), path, Some(properties), "Get", &wanted);
        String::try_from(reply.await?.body().deserialize::<OwnedVariant>()?)
    };
    let address =
        block_on(ask).map_err(|error| Error(format!("Cannot ask {adapter}: {error}.")))?;
    Ok(address.replace(':', "-"))
}

async fn register(adapter: &str, name: &str, printer: UnixStream) -> zbus::Result<Connection> {
    let [service, write, notify] = uuids(name);
    let gives_credits = service == "ff00";
    let characteristic = |uuid, printer| Characteristic { uuid, printer, gives_credits };
    let mut builder = connection::Builder::system()
        .serve_at(APPLICATION, ObjectManager)
        .serve_at(SERVICE, Service(service))
        .serve_at(WRITE, characteristic(write, Some(printer)))
        .serve_at(NOTIFY, characteristic(notify, None))
        .serve_at(ADVERTISEMENT, Advertisement(name.to_owned()));
    if gives_credits {
        builder = builder.serve_at(CREDITS, characteristic("ff03", None));
    }
    let bus = builder.build().await?;
    for (manager, method, object) in [
        ("org.bluez.GattManager1", "RegisterApplication", APPLICATION),
        ("org.bluez.LEAdvertisingManager1", "RegisterAdvertisement", ADVERTISEMENT),
    ] {
        let arguments = (OwnedObjectPath::try_from(object)?, HashMap::<&str, Variant>::new());
        let adapter = format!("/org/bluez/{adapter}");
        bus.call_method(Some("org.bluez"), adapter, Some(manager), method, &arguments).await?;
    }
    Ok(bus)
}

/// BlueZ sends a notification for each change of a characteristic's value.
async fn notify(bus: &Connection, path: &str, value: &[u8]) -> zbus::Result<()> {
    let changed = HashMap::from([("Value", Variant::from(value))]);
    let body = ("org.bluez.GattCharacteristic1", changed, Vec::<&str>::new());
    let properties = "org.freedesktop.DBus.Properties";
    bus.emit_signal(None::<&str>, path, properties, "PropertiesChanged", &body).await
}

struct Advertisement(String);

#[interface(name = "org.bluez.LEAdvertisement1")]
impl Advertisement {
    fn release(&self) {}

    #[zbus(property, name = "Type")]
    fn kind(&self) -> &str {
        "peripheral"
    }

    #[zbus(property)]
    fn local_name(&self) -> &str {
        &self.0
    }

    #[zbus(property)]
    fn discoverable(&self) -> bool {
        true
    }
}

struct Service(&'static str);

#[interface(name = "org.bluez.GattService1")]
impl Service {
    #[zbus(property, name = "UUID")]
    fn uuid(&self) -> &str {
        self.0
    }

    #[zbus(property)]
    fn primary(&self) -> bool {
        true
    }
}

struct Characteristic {
    uuid: &'static str,
    /// Where writes go. A characteristic without it notifies.
    printer: Option<UnixStream>,
    gives_credits: bool,
}

// Calls are taken one at a time, or rows could change places.
#[interface(name = "org.bluez.GattCharacteristic1", spawn = false)]
impl Characteristic {
    async fn write_value(
        &self,
        value: Vec<u8>,
        _options: HashMap<String, OwnedVariant>,
        #[zbus(connection)] bus: &Connection,
    ) {
        let is_taken = self.printer.as_ref().is_some_and(|mut it| it.write_all(&value).is_ok());
        if is_taken && self.gives_credits {
            let _ = notify(bus, CREDITS, &[1, 1]).await;
        }
    }

    fn start_notify(&self) {}

    fn stop_notify(&self) {}

    #[zbus(property, name = "UUID")]
    fn uuid(&self) -> &str {
        self.uuid
    }

    #[zbus(property)]
    fn service(&self) -> zbus::fdo::Result<OwnedObjectPath> {
        Ok(OwnedObjectPath::try_from(SERVICE)?)
    }

    #[zbus(property)]
    fn flags(&self) -> Vec<&str> {
        vec![if self.printer.is_some() { "write-without-response" } else { "notify" }]
    }
}
