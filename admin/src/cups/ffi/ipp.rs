//! IPP requests through libcups.

use std::collections::BTreeMap;
use std::ffi::{CString, c_char, c_int, c_void};
use std::fs::File;
use std::mem::ManuallyDrop;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{self, NonNull};

use cups_sys as sys;

use super::owned;

const CONNECT_TIMEOUT_MS: c_int = 10_000;
/// Long enough for systemd to start cupsd behind its socket.
const REPLY_TIMEOUT_S: f64 = 60.0;

#[derive(Clone, Copy)]
#[repr(i32)]
pub enum Operation {
    GetPrinters = sys::ipp_op_e_IPP_OP_CUPS_GET_PRINTERS,
    AddModifyPrinter = sys::ipp_op_e_IPP_OP_CUPS_ADD_MODIFY_PRINTER,
    DeletePrinter = sys::ipp_op_e_IPP_OP_CUPS_DELETE_PRINTER,
}

#[derive(Clone, Copy)]
#[repr(i32)]
pub enum JobOperation {
    List = sys::ipp_op_e_IPP_OP_GET_JOBS,
    SetAttributes = sys::ipp_op_e_IPP_OP_SET_JOB_ATTRIBUTES,
    Release = sys::ipp_op_e_IPP_OP_RELEASE_JOB,
    Restart = sys::ipp_op_e_IPP_OP_RESTART_JOB,
    Print = sys::ipp_op_e_IPP_OP_PRINT_JOB,
    Hold = sys::ipp_op_e_IPP_OP_HOLD_JOB,
    Cancel = sys::ipp_op_e_IPP_OP_CANCEL_JOB,
}

#[derive(Clone, Copy)]
#[repr(i32)]
pub enum Group {
    Operation = sys::ipp_tag_e_IPP_TAG_OPERATION,
    Printer = sys::ipp_tag_e_IPP_TAG_PRINTER,
}

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Boolean(bool),
    Enum(i32),
    Keywords(&'a [&'a str]),
    Text(&'a str),
    Uri(&'a str),
}

/// The attributes of one printer or job in a reply, with every value as text.
pub type Attributes = BTreeMap<String, Vec<String>>;

#[derive(Debug)]
pub enum Refusal {
    NotFound,
    NotAllowed,
    Other(String),
}

pub struct Message(NonNull<sys::ipp_t>);

impl Message {
    pub fn request(operation: Operation) -> Self {
        Self::new(operation as i32)
    }

    /// In this user's name. `target` is `printer-uri` or `job-uri`.
    pub fn job_request(operation: JobOperation, target: &str, uri: &str) -> Self {
        let mut request = Self::new(operation as i32);
        request.add(Group::Operation, target, Value::Uri(uri));
        // SAFETY: libcups owns the name, which is copied before its next call.
        let user = unsafe { owned(sys::cupsUser()) };
        request.add_name(Group::Operation as i32, "requesting-user-name", &user);
        request
    }

    /// Adds an option, as `lp -o` would.
    pub fn add_job_option(&mut self, name: &str, value: &str) {
        self.add_name(sys::ipp_tag_e_IPP_TAG_JOB, name, value);
    }

    /// Says what the file of a [`JobOperation::Print`] is.
    pub fn describe_document(&mut self, name: &str, mime_type: &str) {
        let group = Group::Operation as i32;
        self.add_name(group, "job-name", name);
        self.add_string(group, sys::ipp_tag_e_IPP_TAG_MIMETYPE, "document-format", mime_type);
    }

    pub fn add_copies(&mut self, copies: i32) {
        self.add_number(sys::ipp_tag_e_IPP_TAG_JOB, "copies", copies);
    }

    fn add_name(&mut self, group: i32, name: &str, value: &str) {
        self.add_string(group, sys::ipp_tag_e_IPP_TAG_NAME, name, value);
    }

    fn add_string(&mut self, group: i32, tag: i32, name: &str, value: &str) {
        let (name, value) = (c_string(name), c_string(value));
        // SAFETY: the message is live, and libcups copies both strings.
        unsafe {
            sys::ippAddString(
                self.0.as_ptr(),
                group,
                tag,
                name.as_ptr(),
                ptr::null(),
                value.as_ptr(),
            )
        };
    }

    fn new(operation: i32) -> Self {
        // SAFETY: the call takes no pointer, and we own what it returns.
        Self(NonNull::new(unsafe { sys::ippNewRequest(operation as _) }).expect("out of memory"))
    }

    pub fn add(&mut self, group: Group, name: &str, value: Value) {
        let (ipp, group, name) = (self.0.as_ptr(), group as _, c_string(name));
        let add_strings = |tag, texts: &[&str]| {
            let texts: Vec<CString> = texts.iter().map(c_string).collect();
            let pointers: Vec<*const c_char> = texts.iter().map(|text| text.as_ptr()).collect();
            let (count, values) = (pointers.len() as c_int, pointers.as_ptr());
            // SAFETY: `values` has `count` C strings, which libcups copies.
            unsafe {
                sys::ippAddStrings(ipp, group, tag, name.as_ptr(), count, ptr::null(), values)
            }
        };
        match value {
            // SAFETY: the message is live, and libcups copies the name.
            Value::Boolean(yes) => unsafe {
                sys::ippAddBoolean(ipp, group, name.as_ptr(), yes as c_char)
            },
            // SAFETY: as above.
            Value::Enum(number) => unsafe {
                sys::ippAddInteger(ipp, group, sys::ipp_tag_e_IPP_TAG_ENUM, name.as_ptr(), number)
            },
            Value::Keywords(words) => add_strings(sys::ipp_tag_e_IPP_TAG_KEYWORD, words),
            Value::Text(text) => add_strings(sys::ipp_tag_e_IPP_TAG_TEXT, &[text]),
            Value::Uri(uri) => add_strings(sys::ipp_tag_e_IPP_TAG_URI, &[uri]),
        };
    }

    pub fn add_integer(&mut self, group: Group, name: &str, number: i32) {
        self.add_number(group as i32, name, number);
    }

    fn add_number(&mut self, group: i32, name: &str, number: i32) {
        let (tag, name) = (sys::ipp_tag_e_IPP_TAG_INTEGER, c_string(name));
        // SAFETY: the message is live, and libcups copies the name.
        unsafe { sys::ippAddInteger(self.0.as_ptr(), group, tag, name.as_ptr(), number) };
    }

    pub fn printers(self) -> Vec<Attributes> {
        self.groups(Group::Printer as i32)
    }

    pub fn jobs(self) -> Vec<Attributes> {
        self.groups(sys::ipp_tag_e_IPP_TAG_JOB)
    }

    fn groups(self, tag: i32) -> Vec<Attributes> {
        let mut groups = vec![Attributes::new()];
        // SAFETY: attributes and their strings live as long as the message.
        unsafe {
            let mut attribute = sys::ippFirstAttribute(self.0.as_ptr());
            while !attribute.is_null() {
                match groups.last_mut() {
                    Some(group) if sys::ippGetGroupTag(attribute) == tag => {
                        // cupsd puts what an administrator has set before its own default.
                        let name = owned(sys::ippGetName(attribute));
                        group.entry(name).or_insert_with(|| values(attribute));
                    }
                    _ => groups.push(Attributes::new()),
                }
                attribute = sys::ippNextAttribute(self.0.as_ptr());
            }
        }
        groups.retain(|group| !group.is_empty());
        groups
    }
}

impl Drop for Message {
    fn drop(&mut self) {
        // SAFETY: the message is ours, and is not used again.
        unsafe { sys::ippDelete(self.0.as_ptr()) };
    }
}

/// # Safety
/// `attribute` belongs to a live message.
unsafe fn values(attribute: *mut sys::ipp_attribute_t) -> Vec<String> {
    let value = |index| unsafe {
        let number = sys::ippGetInteger(attribute, index);
        match sys::ippGetValueTag(attribute) {
            sys::ipp_tag_e_IPP_TAG_BOOLEAN => {
                (sys::ippGetBoolean(attribute, index) != 0).to_string()
            }
            sys::ipp_tag_e_IPP_TAG_INTEGER => number.to_string(),
            sys::ipp_tag_e_IPP_TAG_ENUM => {
                owned(sys::ippEnumString(sys::ippGetName(attribute), number))
            }
            sys::ipp_tag_e_IPP_TAG_RANGE => {
                let mut last = 0;
                let first = sys::ippGetRange(attribute, index, &raw mut last);
                format!("{first}-{last}")
            }
            _ => owned(sys::ippGetString(attribute, index, ptr::null_mut())),
        }
    };
    (0..unsafe { sys::ippGetCount(attribute) }).map(value).collect()
}

pub struct Connection(NonNull<sys::http_t>);

impl Connection {
    /// `server` is a socket's path or `HOST[:PORT]`.
    pub fn open(server: &str) -> Option<Self> {
        // SAFETY: libcups copies the name, and the other pointers may be null.
        unsafe {
            sys::cupsSetServer(c_string(server).as_ptr());
            sys::cupsSetPasswordCB2(Some(no_password), ptr::null_mut());
            let http = NonNull::new(sys::httpConnect2(
                sys::cupsServer(),
                sys::ippPort(),
                ptr::null_mut(),
                nix::libc::AF_UNSPEC,
                sys::http_encryption_e_HTTP_ENCRYPTION_IF_REQUESTED,
                1,
                CONNECT_TIMEOUT_MS,
                ptr::null_mut(),
            ))?;
            sys::httpSetTimeout(http.as_ptr(), REPLY_TIMEOUT_S, None, ptr::null_mut());
            Some(Self(http))
        }
    }

    /// Copies one of the server's files, such as a queue's PPD. False if it has none.
    pub fn download(&self, resource: &str, to: &File) -> bool {
        let resource = c_string(resource);
        // SAFETY: the string and the descriptor outlive the call.
        let status = unsafe { sys::cupsGetFd(self.0.as_ptr(), resource.as_ptr(), to.as_raw_fd()) };
        status == sys::http_status_e_HTTP_STATUS_OK
    }

    pub fn send(
        &self,
        resource: &str,
        request: Message,
        file: Option<&Path>,
    ) -> Result<Message, Refusal> {
        let file = file.map(|path| c_string(path.as_os_str().as_bytes()));
        let file = file.as_ref().map_or(ptr::null(), |path| path.as_ptr());
        let (request, resource) = (ManuallyDrop::new(request), c_string(resource));
        // SAFETY: the strings outlive the call, which frees the request and gives us the reply.
        let (reply, status, why) = unsafe {
            let reply = sys::cupsDoFileRequest(
                self.0.as_ptr(),
                request.0.as_ptr(),
                resource.as_ptr(),
                file,
            );
            (NonNull::new(reply).map(Message), sys::cupsLastError(), sys::cupsLastErrorString())
        };
        match (reply, status) {
            (Some(reply), ..sys::ipp_status_e_IPP_STATUS_REDIRECTION_OTHER_SITE) => Ok(reply),
            (_, sys::ipp_status_e_IPP_STATUS_ERROR_NOT_FOUND) => Err(Refusal::NotFound),
            (
                _,
                sys::ipp_status_e_IPP_STATUS_ERROR_FORBIDDEN
                | sys::ipp_status_e_IPP_STATUS_ERROR_NOT_AUTHENTICATED
                | sys::ipp_status_e_IPP_STATUS_ERROR_NOT_AUTHORIZED
                | sys::ipp_status_e_IPP_STATUS_ERROR_CUPS_AUTHENTICATION_CANCELED,
            ) => Err(Refusal::NotAllowed),
            // SAFETY: the text stays until this thread's next request.
            _ => Err(Refusal::Other(unsafe { owned(why) })),
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // SAFETY: the connection is ours, and is not used again.
        unsafe { sys::httpClose(self.0.as_ptr()) };
    }
}

/// cupsd knows a local administrator by the socket, so a prompt would only be in the way.
extern "C" fn no_password(
    _prompt: *const c_char,
    _http: *mut sys::http_t,
    _method: *const c_char,
    _resource: *const c_char,
    _data: *mut c_void,
) -> *const c_char {
    ptr::null()
}

fn c_string(text: impl AsRef<[u8]>) -> CString {
    let bytes: Vec<u8> = text.as_ref().iter().copied().filter(|&byte| byte != 0).collect();
    CString::new(bytes).unwrap_or_default()
}
