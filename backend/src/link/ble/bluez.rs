//! BlueZ's objects on the system bus. zbus's runtime goes no further than this file.

use std::collections::HashMap;
use std::os::fd::OwnedFd;
use std::time::Duration;

use zbus::export::serde::Serialize;
use zbus::fdo::ManagedObjects;
use zbus::{Connection, DynamicType, Message, OwnedVariant, Variant, block_on, connection};

pub const ADAPTER: &str = "org.bluez.Adapter1";
pub const DEVICE: &str = "org.bluez.Device1";
pub const SERVICE: &str = "org.bluez.GattService1";
pub const CHARACTERISTIC: &str = "org.bluez.GattCharacteristic1";
const NAME: &str = "org.bluez";
const CALL_TIMEOUT: Duration = Duration::from_secs(20);

/// One interface of one object.
pub struct Object {
    pub path: String,
    properties: HashMap<String, OwnedVariant>,
}

impl Object {
    pub fn text(&self, property: &str) -> &str {
        match self.properties.get(property).map(|value| &**value) {
            Some(Variant::Str(text)) => text,
            _ => "",
        }
    }

    pub fn texts(&self, property: &str) -> Vec<String> {
        let text = |item: &Variant| {
            if let Variant::Str(text) = item { Some(text.to_string()) } else { None }
        };
        match self.properties.get(property).map(|value| &**value) {
            Some(Variant::Array(items)) => items.inner().iter().filter_map(text).collect(),
            _ => Vec::new(),
        }
    }

    pub fn is(&self, property: &str) -> bool {
        matches!(self.properties.get(property).map(|value| &**value), Some(Variant::Bool(true)))
    }

    pub fn has(&self, property: &str) -> bool {
        self.properties.contains_key(property)
    }

    pub fn is_part_of(&self, parent: &Self) -> bool {
        self.path.strip_prefix(&parent.path).is_some_and(|rest| rest.starts_with('/'))
    }
}

#[derive(Clone)]
pub struct Bluez(Connection);

impl Bluez {
    /// `None` if bluetoothd isn't running. Calling it then would wait for it to be started.
    pub fn open() -> Option<Self> {
        let bus = "org.freedesktop.DBus";
        block_on(async {
            let builder = connection::Builder::system().method_timeout(CALL_TIMEOUT);
            let connection = builder.build().await.ok()?;
            let path = "/org/freedesktop/DBus";
            let call = connection.call_method(Some(bus), path, Some(bus), "NameHasOwner", &NAME);
            let is_running: bool = call.await.ok()?.body().deserialize().ok()?;
            is_running.then_some(Self(connection))
        })
    }

    pub fn call(
        &self,
        path: &str,
        interface: &str,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> zbus::Result<Message> {
        block_on(self.0.call_method(Some(NAME), path, Some(interface), method, arguments))
    }

    /// The objects that have `interface`, in the order of their paths.
    pub fn objects(&self, interface: &str) -> zbus::Result<Vec<Object>> {
        let reply =
            self.call("/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects", &())?;
        let all: ManagedObjects = reply.body().deserialize()?;
        let mut objects = Vec::new();
        for (path, interfaces) in all {
            let found = interfaces.into_iter().find(|(name, _)| name.as_str() == interface);
            objects
                .extend(found.map(|(_, properties)| Object { path: path.to_string(), properties }));
        }
        objects.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(objects)
    }

    pub fn start_scan(&self, adapter: &Object) -> zbus::Result<()> {
        let filter = HashMap::from([("Transport", Variant::from("le"))]);
        self.call(&adapter.path, ADAPTER, "SetDiscoveryFilter", &filter)?;
        self.call(&adapter.path, ADAPTER, "StartDiscovery", &()).map(drop)
    }

    /// `AcquireWrite` or `AcquireNotify`: a packet socket that is ours alone, and the link's MTU.
    pub fn acquire(&self, characteristic: &Object, method: &str) -> zbus::Result<(OwnedFd, u16)> {
        let options = HashMap::<&str, Variant>::new();
        let reply = self.call(&characteristic.path, CHARACTERISTIC, method, &options)?;
        let (socket, mtu): (zbus::OwnedFd, u16) = reply.body().deserialize()?;
        Ok((socket.into(), mtu))
    }
}
